import assert from "node:assert/strict";
import { it } from "node:test";
import { synthesize } from "../../models/timing.ts";
import { createPipeline, pass } from "../../src/core/pipeline.ts";
import { clamp } from "../../src/core/position.ts";
import { fitOf } from "../../src/status/recent_values.ts";
import { MAX_KEPT, MIN_GIVEN, RecentEdges, recordingOf } from "../../src/status/recent.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, fc, ROOT, settingsOf } from "../support.ts";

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
  assert.deepEqual(kept(edges), { edges, now: 2e9, positions: edges.map(() => 0) });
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
    const { edges: last, positions } = kept(edges, sent);
    assert.equal(positions.length, last.length);
    assert.ok(last.length >= MIN_GIVEN + 3);
    const told = (events) => events.map(({ event, value }) => event + value);
    const replayed = told(eventsOf(last, { initial: positions[0] }));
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

it("the report has each of the decoder's options", () => {
  const source = Deno.readTextFileSync(`${ROOT}src/core/options.ts`);
  const options = source.match(/interface DecoderOptions \{[^]*?\n\}/)[0].match(
    /(?<=readonly )\w+(?=\?)/g,
  );
  const { decoder } = new RecentEdges().report(0, settingsOf());
  assert.deepEqual(Object.keys(decoder).sort(), options.sort());
});

/**
 * A daemon that gets `steps`: a sketch is played, and a number is a `set`. It reads `size` edges at
 * once. Gives the fit, and each event's time with whether the replay's value is the daemon's.
 */
function fitted(steps, options = {}, size = 1) {
  let [pipeline, now] = [createPipeline(options), 0];
  const [recent, sent] = [new RecentEdges(), []];
  function read(edges, until = edges.at(-1).time) {
    recent.add(edges, pipeline.position.value);
    const passed = pass(pipeline, { edges, now: now = until });
    pipeline = passed.pipeline;
    sent.push(...passed.events);
  }
  read(sketch(""));
  for (const step of steps) {
    if (typeof step === "number") {
      const { position } = pipeline;
      pipeline = { ...pipeline, position: { ...position, value: clamp(step, position.range) } };
      continue;
    }
    const edges = sketch(step, { start: "" }).map((edge) => ({ ...edge, time: now + edge.time }));
    while (edges.length > 0) read(edges.splice(0, size));
    read([], now + 1e9);
  }
  const recording = recordingOf(recent.report(now, {}));
  const fit = fitOf(recording, options, pipeline.position.value);
  const replayed = eventsOf(recording.edges, { ...options, initial: fit.initial });
  return { fit, events: sent.map(({ time, value }, i) => [time, value === replayed[i].value]) };
}

it("after a set, the newest values are kept if the limits allow that", () => {
  const R = "baBA";
  assert.deepEqual(fitted([R, R, 50, R]).fit, { initial: 48, from: 2045e6 });
  assert.deepEqual(fitted([50, R]).fit, { initial: 50, from: 5e6 });
  assert.deepEqual(fitted([R, R, 0, R], { min: 0, max: 9, wrap: true }).fit, {
    initial: 8,
    from: 2045e6,
  });
  assert.deepEqual(fitted([R, R, 0, R], { min: 0 }).fit, { initial: 0, until: 1025e6 });
  assert.deepEqual(fitted([R, R, 50]).fit, { initial: 0, until: 1025e6 });
});

it("no value is wrong where it is said to be right, and only a set gives a caveat", async () => {
  const turns = fc.constantFrom("baBA", "abAB", "baBA".repeat(4), "abAB".repeat(3), "s 50S");
  const steps = fc.array(fc.oneof(turns, turns, fc.integer({ min: -4, max: 9 })), { maxLength: 9 });
  const ranges = fc.constantFrom({}, { min: 0, max: 5 }, { min: 0, max: 5, wrap: true }, {
    step: 2,
  });
  const size = fc.integer({ min: 1, max: 9 });
  const property = fc.property(steps, ranges, size, (steps, options, size) => {
    const { fit, events } = fitted(steps, options, size);
    if (steps.every((step) => typeof step === "string")) assert.deepEqual(fit, { initial: 0 });
    const { from = 0, until = Infinity } = fit;
    for (const [time, isRight] of events) assert.ok(isRight || time < from || time > until);
  });
  await fc.assert(property, { numRuns: 1000 });
});
