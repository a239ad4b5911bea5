// What a monitor reports beside its verdict, and what the client makes of the trace.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Monitor } from "../../src/status/monitor.ts";
import { MAX_KEPT, MIN_GIVEN, RecentEdges, recordingOf } from "../../src/status/recent.ts";
import { TRACE_EDGES } from "../../src/status/report.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { watched } from "../doctor/knobs.ts";
import { settingsOf } from "../support.ts";

const lostAt = (time) => [0, 1, 2].map((line) => ({ time, line, level: null }));

it("lost edges are counted once for each loss, and are forgotten after a minute", () => {
  const edges = [...sketch("baBA"), ...lostAt(1e9), ...lostAt(2e9)];
  assert.match(watched(edges, { after: 59 }).told, /^Edges were lost 2 times/);
  assert.equal(watched(edges, { after: 60 }).told, "");
});

it("the trace has the newest edges and the wiring, and needs a status socket", () => {
  const edges = sketch("baBA".repeat(300));
  const { trace, pins } = watched(edges, { after: 1, swActiveHigh: true, swGpioPin: "none" });
  assert.deepEqual([trace.edges.length, trace.edges.at(-1).time], [TRACE_EDGES, -1e9]);
  assert.deepEqual([trace.wiring.swActiveHigh, pins.sw], [true, null]);
  const unasked = new Monitor(settingsOf(), assert.fail);
  unasked.add(edges);
  assert.deepEqual([unasked.recent, unasked.report(0).trace.edges], [undefined, []]);
});

it("a fault in the trace is remembered for a minute before the newest edge, and no longer", () => {
  const tied = "400a0b 400A0B ".repeat(20);
  assert.match(watched(sketch(`${tied} 30000s 80S`)).told, /move as one/);
  assert.equal(watched(sketch(`${tied} 61000s 80S`)).told, "");
});

it("a full ring's recording starts after its longest early pause, with that moment's position", () => {
  const [count, spare] = [MAX_KEPT + 100, MAX_KEPT - MIN_GIVEN];
  // A longer pause comes just after the last of these, but would leave too few edges.
  for (const first of [101, 102, 5000, 100 + spare]) {
    const ring = new RecentEdges();
    let time = 0;
    for (let i = 0; i < count; i++) {
      time += i === first ? 50 : i === 101 + spare ? 90 : 1;
      ring.add([{ time, line: 1, level: i % 2 }], i);
    }
    const { edges, positions, now } = recordingOf(ring.report(time + 7, {}));
    assert.deepEqual(edges.slice(0, 2), [
      { time: 0, line: 1, level: (first - 1) % 2 },
      { time: 50, line: 1, level: first % 2 },
    ]);
    assert.deepEqual([edges.length, now], [count - first + 1, edges.at(-1).time + 7]);
    assert.deepEqual([...positions.slice(0, 3), positions.at(-1)], [
      first,
      first,
      first + 1,
      count - 1,
    ]);
    assert.deepEqual(ring.last(2).map((edge) => edge.time), [time - 1, time]);
  }
});
