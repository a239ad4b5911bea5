import assert from "node:assert/strict";
import { it } from "node:test";
import { pace } from "../../hil/runner/pace.ts";
import { fc } from "../support.ts";

const GAP = 62_500;
const times = Float64Array.from({ length: 600 }, (_, i) => i * GAP);

/** When each edge really reached the wire, with one stall just before or just after it did. */
function drive({ at = -1, stall = 0, before = true } = {}) {
  let now = 0;
  const wire = [];
  const driven = pace(times, {
    now: () => now,
    sleepUntil: (time) => now = Math.max(now, time),
    set(i) {
      if (i === at && before) now += stall;
      wire.push(now);
      now += 10_000 + (i === at && !before ? stall : 0);
    },
  });
  return { wire, driven };
}

it("an undisturbed driver sets each edge at its time", () => {
  const { wire, driven } = drive();
  assert.deepEqual([wire, [...driven]], [[...times], [...times]]);
});

it("a stall never bunches edges, shows as lateness, and is made up", async () => {
  const stalls = fc.record({ at: fc.nat(50), stall: fc.nat(2_400_000), before: fc.boolean() });
  await fc.assert(
    fc.property(stalls, (stall) => {
      const { wire, driven } = drive(stall);
      for (let i = 1; i < wire.length; i++) assert.ok(wire[i] - wire[i - 1] > GAP / 2, `${i}`);
      assert.ok(driven[stall.at] > wire[stall.at] - 20_000);
      assert.equal(wire.at(-1), times.at(-1));
    }),
  );
});
