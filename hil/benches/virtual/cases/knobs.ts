// Several knobs in one daemon.
import assert from "node:assert/strict";
import { synthesize } from "../../../../models/timing.ts";
import { sleep, waitFor } from "../../../../tools/process.ts";
import { CLICK, LEFT } from "../../../cases/waveforms.ts";
import { faultInPackets } from "../../../runner/checker.ts";
import { Driver } from "../../../runner/driver.ts";
import { marked } from "../../../runner/scenario.ts";
import type { Session, Test } from "../../../runner/session.ts";
import { refuses, SOME_TURNS } from "./assertions.ts";
import { storm } from "./surroundings.ts";

/** The knob `one` is on the bench's usual pins, and `two` has a driver of its own. */
async function startTwo(session: Session, more: Record<string, string> = {}) {
  const driver = session.cleanUp.use(
    await Driver.open({ ...session.bench.driver, pins: [5, 6, 13] }),
  );
  const [one, two] = [await session.listen(), await session.listen()];
  const env = {
    RENC_KNOBS: "one,two",
    RENC_TWO_LISTENER_PORT: `${two.port}`,
    RENC_TWO_CLK_GPIO_PIN: "5",
    RENC_TWO_DT_GPIO_PIN: "6",
    RENC_TWO_SW_GPIO_PIN: "13",
    ...more,
  };
  const daemon = await session.start(one.port, [], { env });
  await daemon.printed(/^two: reading /m);
  return { driver, one, two, daemon, env };
}

export const KNOB_TESTS: Test[] = [
  {
    name: "two knobs in one daemon are turned at once, each with its own settings",
    async run(session) {
      const more = { RENC_TWO_STEP: "5", RENC_TWO_CONTROL_PORT: "28004" };
      const { driver, one, two, daemon, env } = await startTwo(session, more);
      const other = marked("41abAB=L-5 42abAB=L-10 43s=C-10 60S");
      const [played] = await Promise.all([
        driver.play(other.edges),
        session.expect(SOME_TURNS, one),
      ]);
      assert.equal(faultInPackets(two.heard, other, played), undefined);
      const get = session.knob(["get", "--knob", "two"], { env });
      assert.deepEqual([await get.ended(), get.stdout], [0, "-10\n"]);
      await session.stop(daemon);
      assert.match(daemon.stdout, /^one: R value 1 /m);
      assert.match(daemon.stdout, /^two: L value -5 /m);
    },
  },
  {
    name: "a storm on one knob's pins costs the other knob no more than the manual says",
    async run(session) {
      // With one edge per detent, the storm causes thousands of packets and log lines per second.
      // Beside that, libgpiod 1's short queue would leave too few detents to check.
      const hasLongQueue = session.bench.driver.libgpiod!.endsWith(".so.3");
      const more = { RENC_TWO_EDGES_PER_DETENT: hasLongQueue ? "1" : "4" };
      const { driver, one, daemon } = await startTwo(session, more);
      const turns = synthesize([{ turn: 100, rate: 50 }, { turn: -30, rate: 100 }], { bounce: 1 });
      const storming = driver.play(storm(15_000));
      if (hasLongQueue) {
        await Promise.all([storming, session.expect({ ...turns, jitter: 1e6 }, one)]);
        await session.stop(daemon);
        return assert.doesNotMatch(daemon.stderr, /one:/);
      }
      await Promise.all([storming, session.play(turns.edges)]);
      await waitFor(() => one.heard.length >= turns.truth.length, 2000);
      await session.stop(daemon);
      const letters = one.heard.map(({ event }) => event).join("");
      assert.match(letters, /^R{1,100}L{1,30}$/, "no detent may be invented");
      const lost = turns.truth.length - letters.length;
      if (lost === 0) return;
      assert.match(daemon.stderr, /one: .*steps may be missing/, `${lost} detents were lost`);
      return `${lost} detents were lost, with a warning`;
    },
  },
  {
    name: "a knob that is only a button leaves the other pins alone, and can be recorded",
    async run(session) {
      const none = { RENC_TWO_CLK_GPIO_PIN: "none", RENC_TWO_DT_GPIO_PIN: "none" };
      const { driver, two, daemon, env } = await startTwo(session, none);
      const { edges } = marked(LEFT + CLICK);
      await driver.play(edges);
      await sleep(100);
      assert.deepEqual(two.heard.map(({ event }) => event), ["C"]);
      await refuses(session.knob([], { env }), 1, /: (one|two): GPIO \d+ .*busy/);
      await session.stop(daemon);

      const recorder = session.knob(["record", "-", "--knob", "two"], { env });
      await recorder.printed(/^#0$/m);
      await driver.play(edges);
      await sleep(100);
      await session.stop(recorder);
      assert.deepEqual(recorder.stdout.match(/^[01][abs]$| (CLK|DT|SW) \$/gm), [
        " SW $",
        "1s",
        "0s",
        "1s",
      ]);
    },
  },
];
