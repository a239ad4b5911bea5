// `record`, `doctor` and the library on live lines.
import assert from "node:assert/strict";
import { watchKnob } from "../../../../mod.ts";
import { sketch } from "../../../../src/waveform/sketch.ts";
import { synthesize } from "../../../../models/timing.ts";
import { sleep } from "../../../../tools/process.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { Driver } from "../../../runner/driver.ts";
import type { Recipes } from "../../../../tools/recipes.ts";
import { shell } from "../system.ts";
import { refuses, SOME_TURNS } from "./assertions.ts";
import { sshRecipeTest } from "./ssh_recipe.ts";

async function replayed(session: Session, args: string[]): Promise<string> {
  const replay = session.knob(["replay", "--json", ...args]);
  assert.equal(await replay.ended(), 0, replay.stderr);
  return replay.stdout.trim().split("\n").map((line) => JSON.parse(line).event).join("");
}

async function diagnosed(session: Session, waveform: string): Promise<string> {
  const doctor = session.knob(["doctor"]);
  await doctor.printed(/Turn the knob/);
  await session.play(sketch(waveform));
  assert.equal(await doctor.ended(), 0, doctor.stderr);
  return doctor.stdout;
}

export const commandTests = (recipes: Recipes): Test[] => [
  {
    name: "watchKnob keeps events for a slow loop, and frees the lines on break and on abort",
    async run(session) {
      for (const ending of ["break", "abort", "break"]) {
        const stop = new AbortController();
        const playing = sleep(200).then(() => session.play(SOME_TURNS.edges));
        const seen = [];
        const options = { libgpiod: session.bench.driver.libgpiod, signal: stop.signal };
        for await (const { event, value } of watchKnob(options)) {
          await playing;
          if (seen.push(event + value) < 4) continue;
          if (ending === "break") break;
          setTimeout(() => stop.abort(), 100);
        }
        assert.deepEqual(seen, ["R1", "R2", "C2", "L1"]);
      }
    },
  },
  {
    name: "a recording survives Ctrl-C and kill -9, and is not overwritten unasked",
    async run(session) {
      const moves = [{ turn: 5, rate: 10 }, { rest: 90 }, { turn: -2, rate: 10 }, { press: 1300 }];
      const args = ["/tmp/knob.vcd", "--button-events", "press,hold"];
      for (const signal of ["SIGINT", "SIGKILL"] as const) {
        const recorder = session.knob(["record", "/tmp/knob.vcd", "--force"]);
        await recorder.printed(/^recording/);
        await session.play(synthesize(moves, { bounce: 1.5 }).edges);
        await sleep(100);
        await recorder.signal(signal);
        assert.equal(await recorder.ended(1000), signal === "SIGINT" ? 0 : 137);
        assert.equal(await replayed(session, args), "RRRRRLLCH");
      }
      await refuses(session.knob(["record", "/tmp/knob.vcd"]), 2, /exists.*--force/);

      // The limit on a file's size stands for a full disk.
      const { command, env } = session.bench.device;
      const script = 'trap "" XFSZ; ulimit -f 0; exec "$@" record /tmp/knob.vcd --force';
      await refuses(session.spawn(["sh", "-c", script, "-", ...command], { env }), 2, /unchanged/);
      assert.equal(await replayed(session, args), "RRRRRLLCH");
    },
  },
  {
    name: "a recording through an overflow replays with no invented step",
    async run(session) {
      const recorder = session.knob(["record", "/tmp/overflow.vcd"]);
      await recorder.printed(/^recording/);
      await recorder.signal("SIGSTOP");
      await sleep(20);
      await session.play(sketch(`${"baBA".repeat(400)}b`, { step: 0.5 }));
      await recorder.signal("SIGCONT");
      await session.play(sketch("500B abAB abAB s 50S", { start: "" }));
      await sleep(100);
      await session.stop(recorder);
      assert.match(await replayed(session, ["/tmp/overflow.vcd"]), /^R{4,399}LLC$/);
    },
  },
  {
    name: "gpiomon's pipe is replayed as the knob turns, on other pins than the usual",
    async run(session) {
      const { driver, device } = session.bench;
      await using spare = await Driver.open({ ...driver, pins: [5, 6, 13] });
      const folder = device.env!.LD_LIBRARY_PATH!;
      // As docs/waveforms.md gives them.
      const flags = folder.endsWith("1") ? "-b -B pull-up gpiochip4" : "-b pull-up -c gpiochip4";
      await shell("rm -f /tmp/edges; mkfifo /tmp/edges");
      const script = `exec ${folder}/gpiomon ${flags} 5 6 13 >/tmp/edges`;
      session.spawn(["sh", "-c", script], { env: device.env });
      const replay = session.spawn([
        "sh",
        "-c",
        'exec "$@" replay - </tmp/edges',
        "-",
        ...device.command,
      ]);
      await sleep(3000);
      const moves = [[{ turn: 3, rate: 40 }], [{ turn: -1, rate: 10 }], [{ press: 80 }]];
      for (const [i, expected] of ["RRR", "RRRL", "RRRLC"].entries()) {
        await spare.play(synthesize(moves[i]!, { bounce: 1 }).edges);
        await sleep(500);
        assert.equal(replay.stdout.match(/[RLC]/g)?.join(""), expected, replay.stderr);
      }
      await session.stop(replay, "SIGINT");
    },
  },
  sshRecipeTest(recipes),
  {
    name: "doctor finds a knob's settings",
    async run(session) {
      const report = await diagnosed(session, `${"400ab 400AB ".repeat(5)} 400s 80S`);
      assert.match(report, /ok +library: libgpiod.*ok +chip.*GPIO 22 \(SW\) is free.*listener/s);
      assert.match(report, /paste:\nRENC_EDGES_PER_DETENT=2\nRENC_INVERT=1\n$/);
    },
  },
  {
    name: "doctor finds the button on an encoder pin, a busy line and an unknown name",
    async run(session) {
      const report = await diagnosed(session, `${"400saSA ".repeat(10)} 400b 80B`);
      assert.match(report, /button is wired to the DT pin.*DT_GPIO_PIN=22\nRENC_SW_GPIO_PIN=27/s);
      await session.start(9);
      const doctor = session.knob(["doctor", "--listener-address", "nowhere"]);
      assert.equal(await doctor.ended(), 1);
      assert.match(doctor.stdout, /FAILED line: GPIO 17.*busy.*FAILED listener: nowhere/s);
    },
  },
];
