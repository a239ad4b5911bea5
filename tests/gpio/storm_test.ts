import assert from "node:assert/strict";
import { synthesize } from "../../models/timing.ts";
import { MS, US } from "../../src/core/edge.ts";
import { Storm } from "../../src/gpio/storm.ts";

function isStormAfterEach(times) {
  const storm = new Storm();
  return times.map((time) => storm.isRaging({ edges: [{ time, line: 0, level: 0 }], now: time }));
}

Deno.test("edges without a pause become a storm, which ends at the first pause", () => {
  const times = Array.from({ length: 200 }, (_, i) => i * 200 * US);
  const seen = isStormAfterEach([...times, 42 * MS]);
  assert.deepEqual([seen[50], seen[199], seen[200]], [false, true, false]);
});

Deno.test("a storm is over when time passes with no edge", () => {
  const edges = Array.from({ length: 200 }, (_, i) => ({ time: i * 200 * US, line: 0, level: 0 }));
  const storm = new Storm();
  assert.equal(storm.isRaging({ edges, now: 40 * MS }), true);
  assert.equal(storm.isRaging({ edges: [], now: 42 * MS }), false);
});

Deno.test("a bouncing knob that is turned fast is no storm", () => {
  const { edges } = synthesize([{ turn: 100, rate: 100 }], { bounce: 1 });
  assert.ok(!isStormAfterEach(edges.map(({ time }) => time)).includes(true));
});
