// The order of edges, and recovery from overflows. The binding itself is tested on the virtual bench.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Timeline } from "../../src/gpio/timeline.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, letters } from "../support.ts";

/** Gives the timeline each `[ms, reading, levels]` in turn. */
function through(...steps) {
  let [ms, reading, levels] = [0, {}, [1, 1, 1]];
  const inputs = {
    levels: () => levels,
    read: () => ({ edges: [], gap: false, full: [], ...reading }),
  };
  const warnings = [];
  const timeline = new Timeline(inputs, () => ms * 1e6, (message) => warnings.push(message));
  const batches = steps.map((step) => {
    [ms, reading, levels = levels] = step;
    return timeline.read();
  });
  return { batches, warnings, events: letters(eventsOf(batches.flatMap(({ edges }) => edges))) };
}

const changes = (text) => sketch(text, { start: "" });
const byLine = (edges) => edges.toSorted((a, b) => a.line - b.line);

it("queues are merged by timestamp", () => {
  assert.equal(through([100, { edges: byLine(changes("baBA baBA")) }]).events, "RR");
});

it("an edge that came during the read waits for the next batch", () => {
  const { batches } = through([7, { edges: changes("ba") }], [11, {}]);
  assert.deepEqual(batches.map(({ edges }) => edges.at(-1).time), [5e6, 10e6]);
});

it("time never goes back, though an edge is queued late", () => {
  const { batches } = through([11, { edges: changes("10b") }], [12, { edges: changes("9s") }]);
  assert.equal(batches[1].edges[0].time, 10e6);
});

it("stamps on the wall clock of an old kernel become monotonic", (t) => {
  t.mock.method(Date, "now", () => 1.8e12);
  const edges = changes("baBA").map((e) => ({ ...e, time: (Date.now() - 500) * 1e6 + e.time }));
  const { batches, events } = through([60_000, { edges }]);
  assert.equal(events, "R");
  assert.ok(batches[0].edges.every(({ time }) => time < 60_000e6));
});

it("after a gap, whole detents count and the broken one does not", () => {
  const { events, warnings } = through(
    [20, { edges: changes("baB") }],
    [200, { edges: changes("100b A B abAB"), gap: true }],
  );
  assert.equal(events, "L");
  assert.equal(warnings.length, 1);
});

it("after a full queue, the other line's later edges are not trusted", () => {
  const edges = byLine([...changes("baBA baB"), ...changes("100b B b")]);
  const { events, warnings } = through([200, { edges, full: [0] }, [1, 1, 1]]);
  assert.equal(events, "R");
  assert.equal(warnings.length, 1);
});

it("a queue that only bounce filled is corrected with no warning", () => {
  const { events, warnings } = through(
    [50, { edges: changes("bBbB"), full: [1] }, [1, 0, 1]],
    [200, { edges: changes("100aBA") }],
  );
  assert.deepEqual([events, warnings], ["R", []]);
});

it("edges from before the start are drained, and the levels then read are the first batch", () => {
  const queue = [{ edges: changes("b"), gap: true, full: [] }];
  const inputs = { levels: () => [1, 0, 1], read: () => queue.pop() ?? { edges: [], full: [] } };
  const timeline = new Timeline(inputs, () => 1e6, assert.fail);
  assert.equal(timeline.behind, true);
  assert.deepEqual(timeline.read().edges, sketch("", { start: "101" }));
  assert.equal(timeline.behind, false);
});

it("an edge from before a line's level was read again is dropped", () => {
  const { batches } = through(
    [50, { edges: changes("bBbB"), full: [1] }, [1, 0, 1]],
    [60, { edges: changes("49B 0s") }],
  );
  assert.deepEqual(batches[1].edges.map(({ line }) => line), [2]);
});

it("times are whole microseconds, as in a recording", () => {
  const { batches } = through([9.0009, { edges: changes("5.0017b") }]);
  assert.deepEqual([batches[0].edges.at(-1).time, batches[0].now], [5001e3, 9000e3]);
});
