// Faults of the chip, its lines and the library.
import assert from "node:assert/strict";
import { MS } from "../../../../src/core/edge.ts";
import { sketch } from "../../../../src/waveform/sketch.ts";
import { Driver } from "../../../runner/driver.ts";
import { sleep, waitFor } from "../../../../tools/process.ts";
import { marked } from "../../../runner/scenario.ts";
import { CLICK, LEFT, RIGHT } from "../../../cases/waveforms.ts";
import type { Test } from "../../../runner/session.ts";
import { plugHeader, sysfsBase, unplug } from "../chips.ts";
import { shell } from "../system.ts";
import { refuses, SOME_TURNS, works } from "./assertions.ts";

const HEADER = "/dev/gpiochip4";
const SPARE_PINS = ["--clk-gpio-pin", "5", "--dt-gpio-pin", "6", "--sw-gpio-pin", "13"];

/**
 * Works the spare pins as a knob whose common pin is at 3.3 V, and whose button closes to ground. An
 * open contact leaves its pin at the level that the program's resistor gave it.
 */
async function turnWithCommonPinHigh(detents: number): Promise<void> {
  const pins = [5, 6, 13].map((pin) => `/sys/bus/gpio/devices/gpiochip4/sim_gpio${pin}`);
  const open = pins.map((pin) => Deno.readTextFileSync(`${pin}/pull`).trim());
  const closed = ["pull-up", "pull-up", "pull-down"];
  let now = 0;
  const hand = sketch(`${"300baBA ".repeat(detents)} 300s 100S`, { start: "", step: 20 });
  for (const { time, line, level } of hand) {
    await sleep((time - now) / MS);
    now = time;
    Deno.writeTextFileSync(`${pins[line]}/pull`, (level ? open : closed)[line]!);
  }
}

export const DEVICE_TESTS: Test[] = [
  {
    name: "the header is found by its label, as gpiochip0, 4 or 15",
    async run(session) {
      session.cleanUp.defer(() => void plugHeader());
      const boards = [[0, "bcm2835"], [4, "rp1"], [15, "bcm2711"]] as const;
      for (const [number, label] of boards) {
        const path = plugHeader(number, `pinctrl-${label}`);
        assert.match(await works(session), new RegExp(`${path} `));
      }
      plugHeader(1, "another-board");
      await refuses(session.knob([]), 1, /choose with --chip: .*gpiochip1 \(another-board\)/);
    },
  },
  {
    name: "--chip takes a number, a name, a path or a label",
    async run(session) {
      session.cleanUp.defer(() => void plugHeader());
      plugHeader(0, "another-board");
      for (const chip of ["0", "gpiochip0", "/dev/gpiochip0", "another-board"]) {
        await works(session, ["--chip", chip]);
      }
    },
  },
  {
    name: "pull-ups are on by default, and raise no event",
    async run(session) {
      // Nothing drives these pins. gpio-sim pulls them down, as a Pi does from GPIO 9 up.
      const levels = () => shell(`cat /sys/bus/gpio/devices/gpiochip4/sim_gpio[56]/value`);
      const listener = await session.listen();
      const cases = [[["--bias", "pull-down"], "0\n0\n"], [[], "1\n1\n"]] as const;
      for (const [args, expected] of cases) {
        const daemon = await session.start(listener.port, [...SPARE_PINS, ...args]);
        assert.equal(await levels(), expected);
        await session.stop(daemon);
      }
      assert.deepEqual(listener.heard, []);
    },
  },
  {
    name: "common pin at 3.3 V, button to ground: setup finds the resistors, and they work",
    async run(session) {
      const listener = await session.listen();
      async function heardWith(args: string[], count: number): Promise<string> {
        listener.heard.length = 0;
        const daemon = await session.start(listener.port, [...SPARE_PINS, ...args]);
        await turnWithCommonPinHigh(2);
        await waitFor(() => listener.heard.length >= count, 2000);
        await session.stop(daemon);
        return listener.heard.map(({ event }) => event).join("");
      }
      assert.equal(await heardWith(["--bias", "pull-down"], 2), "RR");

      const config = ["--config", "/tmp/common-pin.conf"];
      await shell(`rm -f ${config[1]}`);
      const setup = session.knob(["setup", "--yes", ...config, ...SPARE_PINS]);
      await setup.printed(/Turn the knob/);
      await turnWithCommonPinHigh(10);
      await setup.printed(/Problem[^]*Turn the knob/);
      await turnWithCommonPinHigh(10);
      assert.equal(await setup.ended(), 0, setup.stdout + setup.stderr);
      assert.equal(await heardWith(config, 3), "RRC");
    },
  },
  {
    name: "a pin that the chip lacks is refused",
    async run(session) {
      await refuses(
        session.knob(["--clk-gpio-pin", `${sysfsBase() + 17}`]),
        2,
        /17 was probably meant/,
      );
      await refuses(session.knob(["--clk-gpio-pin", "54"]), 2, /has pins 0 to 53/);
    },
  },
  {
    name: "a busy line is named, with its holder and the remedy",
    async run(session) {
      const number = sysfsBase() + 27;
      await shell(`echo ${number} >/sys/class/gpio/export`);
      const exported = session.knob([]);
      await exported.ended();
      await shell(`echo ${number} >/sys/class/gpio/unexport`);
      await refuses(exported, 1, new RegExp(`GPIO 27 \\(DT\\).*"sysfs".* ${number} .*unexport`));
      await session.start(9);
      await refuses(session.knob([]), 1, /GPIO 17 \(CLK\).*"rotary-knob".*stop the other/);
    },
  },
  {
    name: "the newest libgpiod is taken, a named one is obeyed, and a missing one is named",
    async run(session) {
      const both = { env: { LD_LIBRARY_PATH: "/opt/libgpiod1:/opt/libgpiod2" } };
      assert.match(await works(session, [], both), /libgpiod 2\./);
      assert.match(await works(session, ["--libgpiod", "libgpiod.so.2"], both), /libgpiod 1\.6/);
      await refuses(session.knob([], { env: { LD_LIBRARY_PATH: "" } }), 1, /package libgpiod3/);
      await refuses(session.knob(["--libgpiod", "libc.so.6"]), 2, /another library/);
    },
  },
  {
    name: "no device, as in a container",
    async run(session) {
      await shell("mkdir /dev/hidden; mv /dev/gpiochip* /dev/hidden");
      session.cleanUp.defer(async () =>
        void await shell("mv /dev/hidden/* /dev; rmdir /dev/hidden")
      );
      await refuses(session.knob([]), 1, /no GPIO device.*devices:/);
    },
  },
  {
    name: "an unprivileged user needs access to the device, and nothing else",
    async run(session) {
      const user = { uid: 1000, env: { HOME: "/nonexistent" } };
      await refuses(session.knob([], user), 1, /no permission.*usermod -aG gpio/);
      await shell(`chgrp 1000 ${HEADER}; chmod 660 ${HEADER}`);
      session.cleanUp.defer(() => Deno.chmod(HEADER, 0o600));
      await works(session, [], user);
    },
  },
  {
    name: "two daemons share one chip",
    async run(session) {
      await using second = await Driver.open({ ...session.bench.driver, pins: [5, 6, 13] });
      const [one, two] = [await session.listen(), await session.listen()];
      await session.start(one.port);
      await session.start(two.port, SPARE_PINS);
      await Promise.all([second.play(marked(LEFT + LEFT).edges), session.expect(SOME_TURNS, one)]);
      assert.deepEqual(two.heard.map(({ value }) => value), [-1, -2]);
    },
  },
  {
    name: "with no button, its pin is left alone",
    async run(session) {
      const listener = await session.listen();
      const daemon = await session.start(listener.port, [], { env: { RENC_SW_GPIO_PIN: "none" } });
      await session.expect(marked(`${RIGHT} 40s 60S ${RIGHT}`), listener);
      assert.doesNotMatch(daemon.stdout, /SW/);
    },
  },
  {
    name: "an overflow during SIGSTOP warns, invents no step, and is exact afterwards",
    async run(session) {
      const listener = await session.listen();
      const daemon = await session.start(listener.port);
      // Each burst ends at another point of a detent, so the overflow is tested in all four states.
      for (const [tail, rest] of [["", ""], ["b", "B"], ["ba", "AB"], ["baB", "bAB"]] as const) {
        const before = listener.heard.at(-1)?.value ?? 0;
        listener.heard.length = 0;
        await daemon.signal("SIGSTOP");
        await sleep(20);
        await session.play(sketch("baBA".repeat(400) + tail, { start: "", step: 0.5 }));
        await daemon.signal("SIGCONT");
        await sleep(500);
        await session.play(sketch(rest, { start: "" }));
        await sleep(100);
        const { heard } = listener;
        assert.ok(heard.length > 0 && heard.length < 400, `${heard.length} packets of 400`);
        assert.ok(heard.every(({ event, value }, i) => event === "R" && value === before + i + 1));
        const from = heard.at(-1)!.value;
        await session.expect({ ...marked(LEFT + CLICK + RIGHT + RIGHT), from }, listener);
      }
      assert.match(daemon.stderr, /^rotary-knob: warning: .*overflowed.*\n$/);
    },
  },
  {
    name: "bounce that fills a line's queue loses no step",
    async run(session) {
      const listener = await session.listen();
      const daemon = await session.start(listener.port);
      await daemon.signal("SIGSTOP");
      await sleep(20);
      await session.play(sketch(`b${"Bb".repeat(15)}`, { step: 0.2 }));
      await daemon.signal("SIGCONT");
      await session.expect(marked(`100aBA=R ${RIGHT}`, { start: "" }), listener);
      assert.equal(daemon.stderr, "");
    },
  },
];

/** This test removes the bench's GPIO chip, so it must run last. */
export const UNPLUG: Test = {
  name: "an unplugged chip ends the daemon with one line",
  async run(session) {
    const daemon = await session.start(9);
    // udev can change the device's permissions. That must not end the daemon.
    await Deno.chmod(HEADER, 0o640);
    await sleep(100);
    assert.equal(daemon.status, undefined);
    unplug();
    await daemon.ended(1000);
    await refuses(daemon, 1, /gpiochip4 is gone/);
  },
};
