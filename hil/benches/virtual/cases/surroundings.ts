// Faults of the daemon's surroundings: signals, clock, output, disk and load.
import assert from "node:assert/strict";
import { type Edge, US } from "../../../../src/core/edge.ts";
import { seeded } from "../../../../models/synthetic.ts";
import { synthesize } from "../../../../models/timing.ts";
import { sleep } from "../../../../tools/process.ts";
import { marked } from "../../../runner/scenario.ts";
import { RIGHT } from "../../../cases/waveforms.ts";
import type { Test } from "../../../runner/session.ts";
import { residentMb, shell, threadsOf, wakeUps } from "../system.ts";
import { SOME_TURNS } from "./assertions.ts";

/** Imitates floating pins: both lines flip at random, about 6,000 times a second. */
export function storm(count: number): Edge[] {
  const random = seeded(count);
  const levels = [1, 1];
  let time = 0;
  return Array.from({ length: count }, () => {
    const line = Math.floor(random(0, 2));
    time += Math.round(random(40, 300)) * US;
    return { time, line, level: (levels[line] = 1 - levels[line]!) as 0 | 1 };
  });
}

export const SURROUNDINGS_TESTS: Test[] = [
  {
    name: "with only the defaults it is silent, and sends to localhost:8001 over IPv4",
    async run(session) {
      const listener = await session.listen("127.0.0.1", 8001);
      const { command, env } = session.bench.device;
      // Only LOG_ENABLED=1 turns the log on, so "true" must leave it off.
      const daemon = session.spawn(command, { env: { ...env, LOG_ENABLED: "true" } });
      await sleep(3000);
      await session.expect(SOME_TURNS, listener);
      await session.stop(daemon, "SIGINT");
      assert.equal(daemon.stdout + daemon.stderr, "");
    },
  },
  {
    name: "an idle daemon never wakes",
    async run(session) {
      const listener = await session.listen();
      const args = ["--control-port", "28002", "--state-file", "/tmp/idle"];
      const daemon = await session.start(listener.port, args);
      await session.expect(SOME_TURNS, listener);
      // First wait until the runtime has collected its garbage and stopped its idle threads.
      await sleep(120_000);
      const before = wakeUps(daemon.pid);
      await sleep(600_000);
      assert.equal(wakeUps(daemon.pid) - before, 0);
      await session.expect({ ...SOME_TURNS, from: 1 }, listener);
    },
  },
  {
    name: "the compiler's threads, and no others, give way to the knob",
    async run(session) {
      const listener = await session.listen();
      const daemon = await session.start(listener.port);
      await session.expect(SOME_TURNS, listener);
      const threads = threadsOf(daemon.pid);
      assert.ok(threads.some(({ policy }) => policy === 3), "no thread gives way");
      for (const { name, policy } of threads) assert.equal(policy, /^V8/.test(name) ? 3 : 0, name);
    },
  },
  {
    name: "an edge storm leaves memory bounded and signals answered",
    async run(session) {
      const daemon = await session.start(9, ["--edges-per-detent", "1"]);
      await session.play(storm(20_000));
      const warm = residentMb(daemon.pid);
      const playing = session.play(storm(30_000));
      await sleep(4000);
      const grown = residentMb(daemon.pid) - warm;
      await session.stop(daemon).finally(() => playing);
      assert.ok(grown < 10, `memory grew by ${grown} MB`);
      assert.ok(daemon.stderr.split("\n").length <= 2, daemon.stderr);
      return `memory grew by ${grown.toFixed(1)} MB`;
    },
  },
  {
    name: "stepping the wall clock changes no lapse",
    async run(session) {
      const listener = await session.listen();
      await session.start(listener.port);
      const steps = sleep(300).then(() =>
        shell("date -s @$(($(date +%s) + 86400)); sleep 1; date -s @$(($(date +%s) - 172800))")
      );
      await session.expect(marked(`${RIGHT} 800baBA=R 1500baBA=R`), listener);
      await steps;
    },
  },
  {
    name: "a log that nobody reads stalls nothing",
    async run(session) {
      const listener = await session.listen();
      const env = { LOG_ENABLED: "1", RENC_LISTENER_PORT: `${listener.port}` };
      const daemon = session.knob(["--edges-per-detent", "1"], { env, unread: true });
      await sleep(3000);
      // These turns make more log lines than a pipe can hold.
      const turns = synthesize([{ turn: 4000, rate: 500 }], { edgesPerDetent: 1 });
      await session.expect(turns, listener);
      await session.stop(daemon);
    },
  },
  {
    name: "after kill -9 the lines are free and the saved position is a real one",
    async run(session) {
      const listener = await session.listen();
      const args = ["--state-file", "/tmp/killed"];
      const daemon = await session.start(listener.port, args);
      const playing = session.play(marked("100baBA ".repeat(50)).edges);
      await sleep(4500);
      await daemon.signal("SIGKILL");
      await playing;
      const { position } = JSON.parse(await Deno.readTextFile("/tmp/killed"));
      assert.ok(listener.heard.some(({ value }) => value === position), `saved ${position}`);
      await session.start(listener.port, args);
      await session.expect(marked(`baBA=R${position + 1}`), listener);
    },
  },
  {
    name: "a state file that is mounted by itself is saved, and an unreadable one is kept",
    async run(session) {
      const listener = await session.listen();
      const saved = '{"version":1,"position":7}';
      await shell(
        `echo '${saved}' >/tmp/outer; touch /tmp/inner; mount --bind /tmp/outer /tmp/inner`,
      );
      const mounted = await session.start(listener.port, ["--state-file", "/tmp/inner"]);
      await session.expect(marked("baBA=R8"), listener);
      await session.stop(mounted, "SIGHUP");
      assert.match(await shell("cat /tmp/outer"), /"position":8/);

      await shell(
        "mkdir -m 777 /tmp/open; cp /tmp/outer /tmp/open/state; chmod 600 /tmp/open/state",
      );
      await shell("chmod 666 /dev/gpiochip4");
      session.cleanUp.defer(() => Deno.chmod("/dev/gpiochip4", 0o600));
      const user = { uid: 1000, env: { HOME: "/nonexistent" } };
      const denied = await session.start(listener.port, ["--state-file", "/tmp/open/state"], user);
      await session.expect(marked("baBA=R1"), listener);
      await session.stop(denied);
      assert.match(denied.stderr, /Permission denied.*left as it is/);
      assert.match(await shell("cat /tmp/open/state"), /"position":8/);
    },
  },
  {
    name: "a full or read-only disk warns, and the knob goes on",
    async run(session) {
      const listener = await session.listen();
      const disks = [["size=4k", /No space left/], ["ro", /Read-only/]] as const;
      for (const [i, [option, cause]] of disks.entries()) {
        await shell(`mkdir /disk${i}; mount -t tmpfs -o ${option} disk /disk${i}`);
        await shell(`head -c 4096 /dev/zero >/disk${i}/filler || true`);
        const daemon = await session.start(listener.port, ["--state-file", `/disk${i}/state`]);
        await session.expect(SOME_TURNS, listener);
        await daemon.printed(cause);
        await session.expect({ ...SOME_TURNS, from: 1 }, listener);
        await session.stop(daemon);
      }
    },
  },
];
