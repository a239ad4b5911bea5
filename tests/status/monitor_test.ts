import assert from "node:assert/strict";
import { it } from "node:test";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { Monitor } from "../../src/status/monitor.ts";
import { screenOf } from "../../src/status/screen.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, settingsOf } from "../support.ts";

function watched(edges, { after = 0, ...settings } = {}) {
  const warnings = [];
  const monitor = new Monitor(
    settingsOf({ statusSocket: "x", ...settings }),
    (message) => warnings.push(message),
  );
  for (const edge of edges) monitor.add([edge], []);
  monitor.add([], eventsOf(edges));
  const report = monitor.report(edges.at(-1).time + after * 1e9);
  return { ...report, warnings, told: report.problems.join("\n") };
}

it("a sound hand has no problem, whatever its chatter", () => {
  for (let seed = 0; seed < 6; seed++) {
    const hand = strokes(30, ["click", "hesitant click", "flick"], seed);
    const { problems, warnings } = watched(turnShaft(hand, { seed, chatter: 0.1 }).edges);
    assert.deepEqual([problems, warnings], [[], []]);
  }
});

it("a line that never moves is a problem soon, and gets one warning after ten detents", () => {
  const [few, ten, many] = [3, 10, 40].map((detents) => watched(sketch("100aA".repeat(detents))));
  assert.match(few.told, /^DT stayed high while CLK moved/);
  assert.deepEqual([few, ten, many].map(({ warnings }) => warnings), [[], [few.told], [few.told]]);
  assert.deepEqual(watched(sketch("a.1A.1a.1A.1a 99A.1a.1A".repeat(4))).warnings, []);
  assert.equal(watched(sketch("aA".repeat(9) + "baBA")).told, "");
});

it("a line that has stopped moving is a problem too", () => {
  assert.deepEqual(
    [5, 10].map((detents) => watched(sketch(`baBA ${"100bB".repeat(detents)}`)).told.slice(0, 10)),
    ["", "CLK stayed"],
  );
});

it("a storm blames its own line alone, and ends a minute after it", () => {
  const edges = sketch("bB".repeat(500), { step: 0.05 });
  assert.match(watched(edges).told, /^DT had a storm of 1000 edges.*20000 a second.*$/);
  assert.equal(watched(edges, { after: 61 }).told, "");
  assert.match(
    watched(sketch("baBA".repeat(3000), { step: 0.1 })).told,
    /^CLK had a storm.*\nDT had a storm/,
  );
});

it("lost edges and a button that is always down are problems", () => {
  const lost = [0, 1, 2].map((line) => ({ time: 1e8, line, level: null }));
  assert.match(watched([...sketch("ba"), ...lost]).told, /^Edges were lost once/);
  assert.match(watched(sketch("baBA", { start: "110" })).told, /^SW stayed low/);
  assert.equal(watched(sketch("baBA", { start: "110" }), { swActiveHigh: 1 }).told, "");
  assert.deepEqual([5, 61].map((after) => watched(sketch("s"), { after }).problems.length), [0, 1]);
});

it("the trace shows when a line changed, and no line is too wide", () => {
  const report = {
    ...watched(sketch("9000a 1000A"), { after: 0.55 }),
    source: "x ".repeat(90),
    outputs: {},
  };
  const lines = screenOf([report], { columns: 79, hasTrace: true });
  assert.match(lines.find((line) => line.startsWith("CLK")), /high +2 edges {2}‾{24}\|_{9}\|‾{5}$/);
  assert.deepEqual(lines.filter((line) => line.length > 79), []);
});
