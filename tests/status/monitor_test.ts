import assert from "node:assert/strict";
import { it } from "node:test";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { withFindings } from "../../src/status/findings.ts";
import { Monitor } from "../../src/status/monitor.ts";
import { isWell } from "../../src/status/report.ts";
import { screenOf } from "../../src/status/screen.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { denselyWorn, SCRATCHY, watched } from "../doctor/knobs.ts";
import { settingsOf } from "../support.ts";

it("a sound knob has no problem, whatever its chatter", () => {
  for (let seed = 0; seed < 6; seed++) {
    const hand = strokes(30, ["click", "hesitant click", "flick"], seed);
    const { problems, warnings } = watched(turnShaft(hand, { seed, chatter: 0.1 }).edges);
    assert.deepEqual([problems, warnings], [[], []]);
  }
});

it("two nudges are a note, with which the knob still counts as well", () => {
  const report = watched(sketch("400b 200B 400b 200B"));
  assert.match(report.notes.join(), /^Only DT has moved so far.*check the wire of CLK/);
  assert.deepEqual([isWell({ ...report, outputs: {} }), report.warnings], [true, []]);
  assert.deepEqual(watched(sketch("400b 200B 400b 200B 400baBA")).notes, []);
});

it("a line that never moves is a problem, and gets one warning after ten detents", () => {
  const [few, ten, many] = [9, 10, 40].map((detents) => watched(sketch("100aA".repeat(detents))));
  assert.match(few.told, /^DT stayed high while CLK moved/);
  assert.deepEqual([few, ten, many].map(({ warnings }) => warnings), [[], [few.told], [few.told]]);
  assert.deepEqual(watched(sketch("a.1A.1a.1A.1a 99A.1a.1A".repeat(4))).warnings, []);
  assert.equal(watched(sketch("aA".repeat(19) + "baBA")).told, "");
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
    events: [],
    outputs: {},
  };
  const lines = screenOf([report], { columns: 79, hasTrace: true });
  assert.match(lines.find((line) => line.startsWith("CLK")), /high +2 edges {2}‾{24}\|_{9}\|‾{5}$/);
  assert.deepEqual(lines.filter((line) => line.length > 79), []);
});

it("the log has each kind of fault once", () => {
  const text = `${"100aA".repeat(12)} 99baBA 99${".05b .05B ".repeat(400)} ${"100aA".repeat(12)}`;
  assert.deepEqual(watched(sketch(text)).warnings.map((warning) => warning.slice(0, 14)), [
    "DT stayed high",
    "DT had a storm",
  ]);
});

it("the client adds what the trace shows, unless the daemon found a problem or sent no trace", () => {
  const tied = watched(sketch("400a0b 400A0B ".repeat(4)));
  assert.match(tied.told, /^CLK and DT move as one/);
  assert.deepEqual(withFindings({ ...tied, problems: ["lost"] }).problems, ["lost"]);
  assert.deepEqual(withFindings({ problems: [] }), { problems: [], notes: [] });
  assert.match(watched(sketch("400ba 9A0B ".repeat(3))).notes.join(), /never read 01/);
});

it("tied lines are no longer a problem at the first turn a minute after the repair", () => {
  const tied = "200a 0b 0s 50A 0B 0S ".repeat(40);
  assert.match(watched(sketch(tied)).told, /move as one/);
  assert.equal(watched(sketch(`${tied} 61000baBA`)).told, "");
});

it("presses that each nudge the knob are no sign of a dead line, but a turn between them is", () => {
  for (const press of ["900b 20s 100S 20B", "900s 20b 100B 20S", "900b 30B 30s 100S"]) {
    const { problems, warnings } = watched(sketch(`baBA ${press.repeat(30)}`));
    assert.deepEqual([problems, warnings], [[], []], press);
  }
  const turnsAndPresses = `900${"bB 200".repeat(3)} 900s 100S `.repeat(4);
  assert.match(watched(sketch(`baBA ${turnsAndPresses}`)).told, /^CLK stayed high/);
});

it("a wire that was off for some detents is a note for a minute, and a few nudges are not", () => {
  const shown = (detents, after) => {
    const edges = sketch(`baBA ${"200aA".repeat(detents)} 200baBA`);
    const { problems, notes } = watched(edges, { after });
    return [...problems, ...notes.map((note) => note.split(".")[0])];
  };
  assert.deepEqual(shown(4, 59), ["For a while DT stood still, while CLK moved 9 times"]);
  assert.deepEqual([shown(3, 1), shown(4, 61)], [[], []]);
});

it("a button that is swapped with CLK or DT is a problem, and a press that nudges the knob is not", () => {
  assert.match(watched(sketch("300saSA".repeat(5))).told, /^The turns show on SW, and not on DT/);
  const restsClosed = watched(sketch(`${"300bsBS".repeat(9)} 300bs`), { after: 61 });
  assert.match(restsClosed.told, /^The turns show on SW, and not on CLK.*$/);
  const nudge = "900b 20s 100B 20S";
  assert.equal(watched(sketch(nudge.repeat(4))).told, "");
  assert.equal(watched(sketch(`baBA ${nudge.repeat(30)}`)).told, "");
});

it("the row on wear names the setting, unless that is on or a fault explains the wear", () => {
  function wearRow(text, daemon, settings) {
    const report = {
      ...watched(sketch(text), settings),
      source: "",
      events: [],
      outputs: {},
      ...daemon,
    };
    return screenOf([withFindings(report)], { columns: 200 }).find((row) => /^Wear/.test(row));
  }
  assert.match(wearRow("baBA", { contacts: "worn" }), /--contacts worn/);
  assert.match(wearRow(SCRATCHY.repeat(5), { contacts: "sound" }), /--contacts worn/);
  assert.match(wearRow("baBA", { contacts: "sound" }), /none seen$/);
  assert.match(wearRow("baBA", { contacts: "worn", problems: ["a capacitor"] }), /Wear +unknown/);
  assert.match(wearRow("baBA", { contacts: "doubtful" }), /none seen$/);
  assert.match(wearRow("", { contacts: "sound" }, { contacts: "worn" }), /always corrected/);
  assert.doesNotMatch(wearRow("baBA", { contacts: "worn" }, { contacts: "worn" }), /--contacts/);
});

it("dense drop-outs are wear, and no loose wire, even if the daemon saw none", () => {
  const monitor = new Monitor(settingsOf({ statusSocket: "x" }), () => {});
  const edges = denselyWorn(17);
  monitor.add(edges);
  const report = { ...monitor.report(edges.at(-1).time), contacts: "sound" };
  assert.match(report.notes.join(), /loose wire/);
  const { contacts, notes, problems } = withFindings(report);
  assert.deepEqual([contacts, notes, problems], ["worn", [], []]);
});

it("drop-outs on one line do not hide that the other has never moved", () => {
  const { notes } = watched(sketch(`400a ${"5A 1a ".repeat(9)} 5A 400a 9A`));
  assert.match(notes.join(), /check the wire of DT/);
});

it("a switch whose release is wanted may stay down, and any other button is then stuck", () => {
  const alone = { clkGpioPin: "none", dtGpioPin: "none" };
  const release = { buttonEvents: ["press", "release"] };
  const problems = [{ ...alone, ...release }, alone, release]
    .map((settings) => watched(sketch("s"), { after: 61, ...settings }).problems.length);
  assert.deepEqual(problems, [0, 1, 1]);
});
