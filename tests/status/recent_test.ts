import assert from "node:assert/strict";
import { it } from "node:test";
import { synthesize } from "../../models/timing.ts";
import { MAX_KEPT, MIN_GIVEN, RecentEdges, recordingOf } from "../../src/status/recent.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, fc, settingsOf } from "../support.ts";

/** The edges go through the ring and through JSON, as they do in a daemon. */
function kept(edges, events = []) {
  const recent = new RecentEdges();
  let past = 0;
  for (const edge of edges) {
    while (events[past]?.time < edge.time) past++;
    recent.add([edge], events[past - 1]?.value ?? 0);
  }
  return recordingOf(JSON.parse(JSON.stringify(recent.report(edges.at(-1).time + 1e9, {}))));
}

it("until the ring is full, the recording has every edge, lost ones too", () => {
  const edges = [...sketch("baBA s S"), { time: 1e9, line: 1, level: null }];
  assert.deepEqual(kept(edges), { edges, now: 2e9, position: 0 });
});

it("after that it has 20,000 edges or more, and decodes to the knob's last events", async () => {
  const move = fc.oneof(
    fc.record({ turn: fc.constantFrom(-30, -7, 12, 40), rate: fc.constantFrom(5, 30) }),
    fc.record({ press: fc.constantFrom(60, 300) }),
  );
  const moves = fc.array(move, { minLength: 3, maxLength: 9 });
  const property = fc.property(moves, fc.integer({ min: 0, max: 9999 }), (moves, seed) => {
    const session = [...moves, { turn: 50, rate: 20 }, { rest: 2000 }];
    const { edges } = synthesize(Array(70).fill(session).flat(), { bounce: 1, seed });
    assert.ok(edges.length > MAX_KEPT);
    const sent = eventsOf(edges);
    const { edges: last, position } = kept(edges, sent);
    assert.ok(last.length >= MIN_GIVEN + 3);
    const told = (events) => events.map(({ event, value }) => event + value);
    const replayed = told(eventsOf(last, { initial: position }));
    assert.deepEqual(replayed, told(sent).slice(-replayed.length));
    assert.ok(sent.at(-replayed.length - 1).time <= edges.at(3 - last.length).time);
  });
  await fc.assert(property, { numRuns: 3 });
});

it("a line whose last edge has left the ring still starts at its level", () => {
  const { edges } = kept(sketch(`s ${"50baBA".repeat(MAX_KEPT / 4 + 9)}`));
  const levels = edges.filter(({ time }) => time === 0).map(({ line, level }) => [line, level]);
  assert.deepEqual(levels.sort(), [[0, 1], [1, 1], [2, 0]]);
});

it("the report has the decoder's settings, and no other", () => {
  const settings = settingsOf({ step: 3, mqttPassword: "hunter2", mqttUrl: "mqtt://me@host" });
  const text = JSON.stringify(new RecentEdges().report(0, settings).decoder);
  assert.deepEqual([/"step":3/.test(text), /hunter2|host/.test(text)], [true, false]);
});
