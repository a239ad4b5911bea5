// Tests the key output, which evtest reads back, and `--exec` when the daemon is PID 1.
import assert from "node:assert/strict";
import { type Process, sleep } from "../../../../tools/process.ts";
import type { Recipes } from "../../../../tools/recipes.ts";
import { marked } from "../../../runner/scenario.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { shell } from "../system.ts";
import { refuses, SOME_TURNS } from "./assertions.ts";

const NO_UDP = ["--listener-address", "none"];

async function evtest(session: Session): Promise<Process> {
  const handlers = await shell("grep -A4 rotary-knob /proc/bus/input/devices");
  const device = `/dev/input/${handlers.match(/event\d+/)}`;
  const reader = session.spawn(["evtest", device]);
  await reader.printed(/Testing/);
  return reader;
}

/** The key events that evtest printed, in the form `TAB:1 TAB:0`. */
function keysIn({ stdout }: Process): string {
  return [...stdout.matchAll(/time .* code \d+ \((?:KEY|REL)_(\w+)\), value (\S+)/g)]
    .map(([, name, value]) => `${name}:${value}`).join(" ");
}

/** Plays a sketch to a daemon with these settings, and returns the evtest that reads its keys. */
async function typed(
  session: Session,
  env: Record<string, string>,
  moves: string,
): Promise<Process> {
  const daemon = await session.start(9, [], { env });
  const reader = await evtest(session);
  await sleep(500);
  await session.play(marked(moves).edges);
  await sleep(2500);
  await session.stop(daemon);
  return reader;
}

/** The times of the kernel's input events, in ms. */
function timesIn({ stdout }: Process): number[] {
  return [...stdout.matchAll(/Event: time ([\d.]+)/g)].map(([, seconds]) => 1000 * Number(seconds));
}

export const outputTests = (recipes: Recipes): Test[] => [
  {
    name: "keys: the recipes for media keys and for a menu",
    async run(session) {
      const pressed = async (recipe: string, moves: string) =>
        keysIn(await typed(session, recipes[recipe]!, moves)).match(/\w+(?=:1)/g)!.join(" ");
      assert.equal(await pressed("Media keys", "baBA abAB s 50S"), "VOLUMEUP VOLUMEDOWN MUTE");
      assert.equal(
        await pressed("Keys for a menu", "baBA abAB 200s 20baBA 99S 200s 1100S"),
        "TAB LEFTSHIFT TAB ENTER LEFTALT LEFT",
      );
    },
  },
  {
    name: "keys: a spin at a limit still repeats, at a pace that a slow reader can follow",
    async run(session) {
      const env = { RENC_KEYS: "L=SHIFT+TAB", RENC_ACCEL: "10", RENC_MIN: "0" };
      const times = timesIn(await typed(session, env, "abAB".repeat(12)));
      // The 12 accelerated detents repeat the keys this often, and SHIFT+TAB takes 8 input events.
      const strokes = 1 + 2 + 4 + 9 * 10;
      assert.equal(times.length, 8 * strokes);
      // The kernel queues 64 input events for a reader.
      const quickest = Math.min(...times.slice(64).map((time, i) => time - times[i]!));
      assert.ok(quickest > 90, `a reader's queue fills in ${quickest} ms`);
    },
  },
  {
    name: "keys: with --key-down-ms a key is down for a frame, and up for one",
    async run(session) {
      const env = { RENC_KEYS: "R=UP", RENC_KEY_DOWN_MS: "25" };
      const reader = await typed(session, env, "baBA baBA");
      assert.equal(keysIn(reader), "UP:1 UP:0 UP:1 UP:0");
      const [down, , up, , again] = timesIn(reader);
      assert.ok(up! - down! >= 24 && again! - up! >= 24, `${timesIn(reader)}`);
    },
  },
  {
    name: "keys: turns and presses become keys, combinations and the wheel, beside UDP",
    async run(session) {
      const listener = await session.listen();
      const daemon = await session.start(listener.port, [
        "--keys",
        "R=volumeup,L=SHIFT+TAB,C=WHEELDOWN",
      ]);
      const reader = await evtest(session);
      await session.expect(SOME_TURNS, listener);
      await sleep(500);
      assert.match(reader.stdout, /name: "rotary-knob"/);
      assert.equal(
        keysIn(reader),
        "VOLUMEUP:1 VOLUMEUP:0 VOLUMEUP:1 VOLUMEUP:0 WHEEL:-1 LEFTSHIFT:1 TAB:1 TAB:0 LEFTSHIFT:0",
      );
      await session.stop(daemon);
      await reader.ended(1000);
    },
  },
  {
    name: "keys: acceleration repeats the key, and none stays down after kill -9",
    async run(session) {
      const daemon = await session.start(9, [
        ...NO_UDP,
        "--keys",
        "R=CTRL+UP",
        "--accel",
        "5",
        "--step",
        "3",
      ]);
      const reader = await evtest(session);
      await sleep(500);
      await session.play(marked("baBA".repeat(5)).edges);
      await sleep(200);
      const stroke = "LEFTCTRL:1 UP:1 UP:0 LEFTCTRL:0";
      assert.equal(keysIn(reader), Array(14).fill(stroke).join(" "));
      const playing = session.play(marked("baBA".repeat(20)).edges);
      await sleep(207);
      await daemon.signal("SIGKILL");
      await playing;
      await reader.ended(1000);
      assert.equal(keysIn(reader).replaceAll(stroke, "").trim(), "");
    },
  },
  {
    name: "keys: listen presses them for a daemon on the same host",
    async run(session) {
      const listen = session.knob([
        "listen",
        "--listener-port",
        "28005",
        "--keys",
        "R=RIGHT,C=ENTER",
      ]);
      await listen.printed(/listening on 127.0.0.1/);
      const reader = await evtest(session);
      await session.start(28005);
      await session.play(SOME_TURNS.edges);
      await sleep(200);
      assert.equal(keysIn(reader), "RIGHT:1 RIGHT:0 RIGHT:1 RIGHT:0 ENTER:1 ENTER:0");
    },
  },
  {
    name: "keys: a missing module or permission is refused with its remedy",
    async run(session) {
      const user = { uid: 1000, env: { HOME: "/nonexistent" } };
      await refuses(session.knob(["--keys", "R=A"], user), 1, /Permission denied.*udev rule/);
      await shell("mv /dev/uinput /dev/hidden-uinput");
      session.cleanUp.defer(async () => void await shell("mv /dev/hidden-uinput /dev/uinput"));
      await refuses(session.knob(["--keys", "R=A"]), 1, /modprobe uinput.*devices:/);
    },
  },
  {
    name: "a command that hangs delays no packet, and leaves no zombie in a container",
    async run(session) {
      const { driver, device } = session.bench;
      session.bench = {
        driver,
        device: { ...device, command: ["unshare", "-pf", ...device.command] },
      };
      const listener = await session.listen();
      const daemon = await session.start(listener.port, [
        "--exec",
        "sleep 99 & sleep 99",
        "--exec-timeout-ms",
        "300",
      ]);
      // Ending unshare alone would leave the daemon running.
      const processes = () => shell("cat /proc/[0-9]*/stat 2>/dev/null || true");
      const pid = (await processes()).match(new RegExp(`^(\\d+) \\S+ \\S ${daemon.pid} `, "m"))![1];
      session.cleanUp.defer(() => Deno.kill(Number(pid), "SIGKILL"));
      await session.expect(SOME_TURNS, listener);
      await sleep(3000);
      assert.match(daemon.stderr, /^rotary-knob: warning: the command was ended after 300 ms\n$/);
      assert.doesNotMatch(await processes(), /\(sleep\)/);
    },
  },
];
