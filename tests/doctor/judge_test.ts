// Each rule of the judge of the lines, just below and just above its limit.
import assert from "node:assert/strict";
import { it } from "node:test";
import { withCapacitor } from "../../models/faults.ts";
import { activityOfLines } from "../../src/doctor/activity.ts";
import { judgeLines } from "../../src/doctor/judge.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { inOrder, pulledDown } from "./knobs.ts";

function linesAfter(edges, wiring = {}) {
  const lines = activityOfLines(wiring);
  for (const edge of edges) lines[edge.line].add(edge);
  return lines;
}

function judged(signal, { start, wiring = {}, after = 0, ...more } = {}) {
  const edges = typeof signal === "string" ? sketch(signal, { start }) : signal;
  const now = edges.at(-1).time + after * 1e9;
  return judgeLines({ wiring, now, edges, lines: linesAfter(edges, wiring), ...more });
}

/** The fault, or else "note" or "". */
function found(signal, options) {
  const { fault, notes } = judged(signal, options);
  return fault ?? (notes.length > 0 ? "note" : "");
}

const times = (count, text) => `${text} `.repeat(count);
/** DT closes and opens unevenly for `ms`, and ends open. */
const chatter = (ms) => times(ms / 10, "1b 2B 3b 4B");
const movesOf = (text) => linesAfter(sketch(text))[1].movesAlone;

it("bounce, chatter and spikes do not add to a line's moves", () => {
  const cases = {
    "99b .3B .3b 99B .3b .3B": 2,
    "99b 5B 5b 5B 5b": 5,
    "99b 4B 4b 4B": 4,
    "99b 3.9B 3.9b 3.9B": 1,
    "99b 5B 1b 1B 5b 5B 5b": 5,
    "99b 5B 1b 1.1B 5b 5B 5b": 1,
    "99b 5B 1b 1.1B 5b 5B": 2,
    "99b 5B .08b 5B 5b 5B": 4,
    "99b 5B .09b 5B 5b 5B": 2,
    "99b 5B 1b 2B 25b 5B": 2,
    "99b 5B 1b 2B 26b 5B 5b 5B": 6,
    "99b 99B 99b 1B 2b 5a 5B 1b 2B 1b": 1,
    "99b 5B 1b 2B 5b 1a": 0,
  };
  for (const [text, moves] of Object.entries(cases)) assert.equal(movesOf(text), moves, text);
});

it("a line that stays still is a note after a nudge, and a fault after many moves", () => {
  const moves = (count) => times(count >> 1, "99b 99B") + times(count % 2, "99b");
  const foundAfter = (counts, options, before = "") =>
    counts.map((count) => found(before + moves(count), options));
  assert.deepEqual(foundAfter([1, 2, 15, 16]), ["", "note", "note", "still"]);
  assert.deepEqual(foundAfter([19, 20], {}, "abAB 9aA "), ["", "still"]);
  assert.deepEqual(foundAfter([4, 5], { asked: true, detents: 10 }), ["note", "still"]);
  assert.deepEqual([1, 2].map((detents) => found("99b", { detents })), ["", "still"]);
  assert.equal(found(times(2, `400b ${chatter(300)} 1b 200B ${chatter(300)}`)), "note");
  assert.equal(found("baBA"), "");
});

it("with no evidence there is no finding, and a knob with no button is not blamed for that", () => {
  assert.deepEqual(judgeLines({ wiring: {}, now: 0 }).problems, []);
  const noButton = sketch(times(8, "99a 99A")).filter(({ line }) => line !== 2);
  assert.match(judged(noButton).problems.join("\n"), /^DT stayed high[^\n]*$/);
});

it("a spike on a dead line does not bring it to life, but a real pulse does", () => {
  const withPulse = (pulse) => found(times(8, `99b 20a ${pulse} 99B`));
  assert.deepEqual([".079A", ".08A", ".01A .01a 9A"].map(withPulse), ["still", "", ""]);
  assert.equal(found(`9a 9A .01a .01A ${times(9, "99b 99B")}`), "");
});

it("an edge that repeats a level, or says that edges were lost, is no change", () => {
  const lost = { time: 1e9, line: 0, level: null };
  const [clk] = linesAfter([...sketch("aaA"), lost, { ...lost, level: 1 }]);
  assert.deepEqual([clk.changes, clk.level], [2, 1]);
});

it("lines that never change are a fault only where a turn is expected", () => {
  const expecting = [{}, { isRecording: true }, { asked: true }];
  assert.deepEqual(expecting.map((one) => found("", one)), ["", "still", "still"]);
  assert.deepEqual(expecting.map((one) => found("s 99S", one)), ["note", "note", "still"]);
  assert.deepEqual(["a", "b"].map((text) => found(text, { asked: true })), ["", ""]);
  const only = (...lines) => sketch("").filter(({ line }) => lines.includes(line));
  assert.deepEqual([[2], [0], [1]].map((lines) => found(only(...lines), { asked: true })), [
    "",
    "still",
    "still",
  ]);
  assert.match(judged("", { asked: true }).problems[0], /not connected to ground/);
  assert.match(
    judged("", { asked: true, wiring: { bias: "pull-down" } }).problems[0],
    /connected to 3.3 V/,
  );
});

const isStorm = (signal, options) => found(signal, options) === "storm";

it("chatter is a storm after five seconds, or after one if it was there from the start", () => {
  assert.deepEqual([4990, 5000].map((ms) => isStorm(`99b 99B ${chatter(ms)}`)), [false, true]);
  assert.deepEqual([990, 1000].map((ms) => isStorm(chatter(ms))), [false, true]);
  assert.deepEqual([25, 26].map((ms) => isStorm(`${ms}b 1B ${chatter(1000)}`)), [true, false]);
  assert.ok(isStorm(sketch(chatter(1000)).map((edge) => ({ ...edge, time: edge.time + 9e9 }))));
  assert.match(
    judged(`99b 99B 99b 1B ${chatter(2000)} 40b 1B ${chatter(3100)}`).problems.join(),
    /^DT had a storm of 2044 edges, about 400 a second/,
  );
});

it("a short gap only counts against a storm, and a pause rules it out", () => {
  const withGap = (gap) => isStorm(`${chatter(600)} ${gap} ${chatter(600)}`);
  assert.deepEqual(["79b 1B", "80b 1B"].map(withGap), [true, false]);
  assert.equal(isStorm(`99b 99B ${chatter(3000)} 1b 80B ${chatter(3000)}`), false);
});

it("a line that is busy from the start may pause while its contact is closed", () => {
  const closedFor = (ms) => `${chatter(600)} 1b ${ms}B ${chatter(600)}`;
  assert.deepEqual([190, 210].map((ms) => isStorm(closedFor(ms))), [true, false]);
  assert.ok(isStorm(pulledDown(sketch(closedFor(99))), { wiring: { bias: "pull-down" } }));
  const afterSpikes = (count) =>
    isStorm(`${times(count, "5B .01b")} 99B ${chatter(1100)}`, { start: "101" });
  assert.deepEqual([2, 3].map(afterSpikes), [false, true]);
});

/** DT has the changes `dt` from 99 ms on, while CLK has the changes `clk`. */
function isStormDuring(clk, dt = chatter(900)) {
  return isStorm(inOrder([...sketch(clk), ...sketch(`99b 1B ${dt}`).slice(3)]));
}

it("chatter is a storm if it lasts through three rests of the other line", () => {
  assert.equal(isStormDuring("99a 160A 160a 160A"), true);
  assert.equal(isStormDuring("99a 160A 160a 159A"), false);
  assert.equal(isStormDuring("98a 160A 160a 160A"), false);
  assert.equal(isStormDuring("99a 160A 160a .01A 160a .01A 160a .01A"), false);
  const withGap = (ms) => `${chatter(200)} ${ms}b 1B ${chatter(400)}`;
  const threeRests = "99a 160A 160a 160A";
  assert.deepEqual([79, 80].map((ms) => isStormDuring(threeRests, withGap(ms))), [true, false]);
  const closedUntilTheEnd = sketch(`${chatter(420)} 1b 99B`).slice(3);
  const thirdRestAt = (ms) =>
    isStorm(inOrder([...sketch(`${ms - 480}a 160A 160a 160A`), ...closedUntilTheEnd]));
  assert.deepEqual([500, 501].map(thirdRestAt), [true, false]);
});

it("a few moves of the other line do not hide a storm", () => {
  assert.deepEqual([5040, 5060].map((ms) => isStormDuring("999a 9A", chatter(ms))), [false, true]);
});

it("an even tick that is too fast for a contact is a storm at once", () => {
  const ticking = (count, text) => found(`99b 99B ${times(count, text)}`) === "storm";
  assert.deepEqual([250, 251].map((count) => ticking(count, ".05b .05B")), [false, true]);
  assert.deepEqual([".08b .08B", ".03b .06B"].map((text) => ticking(300, text)), [false, false]);
  assert.equal(ticking(300, ".02b .02a .02B .02A"), false);
});

it("a long spin is no storm, and mains hum is no spin", () => {
  assert.equal(found(times(400, "baBA")), "");
  assert.deepEqual(
    ["10b 10B", "8.3b 8.3B", "9.2b 9.2B", "11b 11B"].map((text) => found(times(20, text))),
    ["", "", "still", "still"],
  );
  assert.equal(found(`99b 10B ${times(20, "10b 10B")}`), "still");
});

it("a storm is forgotten, and the other line is not blamed after it", () => {
  const edges = sketch(times(200, "5b 5B"));
  const ended = edges.at(-1).time;
  assert.deepEqual([ended - 1, ended].map((since) => found(edges, { since })), ["storm", ""]);
  assert.deepEqual(judged(edges, { since: 0 }).notes, []);
});

it("lines are tied after four jumps, if they hardly ever differ", () => {
  const [down, up] = ["99a0b ", "99A0B "];
  assert.deepEqual([down + up + down, down + up + down + up].map((text) => found(text)), [
    "",
    "tied",
  ]);
  assert.equal(found(times(4, "99a .08b 99A .08B")), "tied");
  assert.equal(found(times(4, "99a .081b 99A .081B")), "");
  assert.deepEqual([".5A", ".6A"].map((end) => found(`9a ${end} ${times(2, down + up)}`)), [
    "tied",
    "",
  ]);
  assert.deepEqual([4, 5].map((count) => found(`9a 9A 9b 9B ${times(2 * count, down + up)}`)), [
    "",
    "tied",
  ]);
  assert.deepEqual([25, 26].map((ms) => found(`9b 9B ${times(5, `${ms}a0b ${ms}A0B`)}`)), [
    "",
    "tied",
  ]);
  assert.deepEqual([".5", ".6"].map((ms) => found(times(9, `.2a0b ${ms}A0B`))), ["", "tied"]);
  assert.equal(found(times(2, "99a0b .2A0B 9s 9S")), "tied");
});

it("all three lines are tied if most changes of each come together", () => {
  const told = (text) => judged(text).problems.join();
  const together = (skew) => `99a ${skew}b 0s 99A ${skew}B 0S`;
  assert.match(told(times(2, together(".079"))), /^CLK, DT and SW move as one.*\+ wire/);
  assert.match(told(times(2, together(".08"))), /^CLK and DT move as one.*\+ wire/);
  assert.equal(found(times(2, together(0))), "tied");
  assert.equal(told(`${together(0)} 99a0b0s`), "");
  assert.match(told(times(2, together(0)) + times(2, "99s 99S")), /^CLK, DT and SW/);
  assert.match(told(times(2, together(0)) + times(2, "99s 99S") + "99s"), /^CLK and DT/);
});

it("jumps over one state are a note at first, and then a swapped common pin", () => {
  const skips = (count) => times(count, "99ba 9A0B");
  assert.deepEqual([1, 2, 4, 5].map((count) => found(skips(count))), [
    "",
    "note",
    "note",
    "common pin",
  ]);
  assert.deepEqual([10, 11].map((count) => found(`baBA ${skips(count)}`)), ["", "common pin"]);
  assert.equal(found(times(3, "99ba 9A0B 9a0b 9A0B")), "note");
  assert.equal(found(`9a0b 9A0B ${skips(4)}`), "note");
  assert.match(judged(skips(5)).problems.join(), /never read 01.*to ground/);
  assert.match(judged(times(2, "99ab 9A0B")).notes.join(), /never read 10/);
  assert.equal(found(times(9, "99b 9a0B 9A")), "");
});

it("a problem comes before a note", () => {
  const { fault, notes } = judged(times(3, "99ba 9A0B") + times(11, "99b 99B"));
  assert.deepEqual([fault, notes], ["still", []]);
  const lines = linesAfter(sketch("99b 99B"));
  assert.equal(found(times(5, "99ba 9A0B"), { lines }), "common pin");
});

it("a capacitor is named if one delay puts enough edges back in order", () => {
  const late = (text, step, ms, lines = [1]) =>
    lines.reduce((edges, line) => withCapacitor(edges, line, ms), sketch(text, { step }));
  const spin = (count) => times(count, "baBA");
  assert.deepEqual([6, 7].map((count) => found(late(spin(count), 3, 4))), ["", "capacitor"]);
  assert.deepEqual([1, 1.1].map((ms) => found(late(spin(20), 0.8, ms))), ["", "capacitor"]);
  assert.deepEqual([14, 15].map((step) => found(late(spin(20), step, 18))), ["capacitor", ""]);
  assert.equal(found(late(spin(20), 3, 2)), "");
  assert.match(judged(late(spin(20), 3, 4)).problems[0], /^DT opened about 4 ms late/);
  assert.match(judged(late(spin(20), 3, 4, [0, 1])).problems[0], /^CLK and DT opened/);
  const unequal = withCapacitor(late(spin(20), 3, 5), 0, 1.5);
  assert.match(judged(unequal).problems[0], /^DT opened about 5 ms/);
  assert.equal(
    found(pulledDown(late(spin(20), 3, 4)), { wiring: { bias: "pull-down" } }),
    "capacitor",
  );
});

it("the user's own reversals do not hide a capacitor, and wear or rocking is not one", () => {
  const lateSpin = times(10, "2b 3a 6A 1B");
  assert.equal(found(lateSpin), "capacitor");
  assert.equal(found(lateSpin + times(20, "99b 9a 60A 9B")), "capacitor");
  assert.equal(found(lateSpin + times(20, "99b 9a 50A 19B")), "");
  assert.equal(found(times(10, "2b .1B .1b 2.8a .1A .1a 5.8A 1B")), "capacitor");
  assert.equal(found(lateSpin + times(3, "99b 1B")), "");
  assert.equal(found(times(20, "baAB")), "");
  const mostlyInOrder = (count) =>
    times(count, "2b 3a 6A 1B") + times(3, "2b 3a 5B 2A") + times(3, "2b 3a 5.5B 1.5A");
  assert.deepEqual([2, 3].map((count) => found(mostlyInOrder(count))), ["", "capacitor"]);
  const dropOuts = `baBA 9b ${times(9, "6B 1b")} ${times(4, "9a 6A 1B 2b")}`;
  assert.equal(found(dropOuts), "");
});

it("a button is stuck after a minute, and dead if the user was asked to press it", () => {
  const told = (text, options) => judged(text, options).problems.join();
  assert.deepEqual([60, 61].map((after) => told("s", { after }).slice(0, 13)), [
    "",
    "SW stayed low",
  ]);
  assert.equal(told("s 99S", { after: 61 }), "");
  assert.match(told("baBA", { asked: true }), /^SW never changed/);
  assert.equal(told("baBA s 99S", { asked: true }) + told("baBA"), "");
  assert.doesNotMatch(told(times(9, "99b 99B"), { asked: true }), /SW/);
  assert.match(told("", { wiring: { swActiveHigh: true } }), /^SW stayed high.*ACTIVE_HIGH=0/);
  assert.match(told("", { start: "110" }), /^SW stayed low.*ACTIVE_HIGH=1/);
});

it("the cycles of each pair of lines show where the button is wired", () => {
  const told = (...cyclesWithButtonOn) => {
    const { problems, buttonLine } = judged("baBA", { cyclesWithButtonOn });
    return [buttonLine, ...problems.map((problem) => problem.split(".")[0])].join();
  };
  assert.equal(told(2, 0, 0), "0,The turns show on SW, and not on CLK");
  assert.equal(told(0, 8, 3), "1,The turns show on SW, and not on DT");
  assert.equal(told(0, 7, 3), "2,SW follows DT");
  assert.deepEqual([told(9, 0, 10), told(8, 0, 10), told(1, 0, 1)], ["2,SW follows CLK", "2", "2"]);
});

it("contacts are worn if they blink open in the middle of turns, far more often than closed", () => {
  const isWorn = (text, start) => judged(text, { start }).isWorn;
  const opens = (count) => times(count, "400b 5B 1b 5a 9B 9A");
  const closes = (count) => times(count, "400b 9a 9B 5b 1B 5A");
  assert.deepEqual([5, 6].map((count) => isWorn(opens(count))), [false, true]);
  assert.deepEqual([7, 8].map((count) => isWorn(opens(count) + closes(1))), [false, true]);
  const withBlink = (text) => isWorn(times(9, `400b ${text} 9B 9A`));
  assert.deepEqual(["2B 1b 2a", "1.9B .5b 9a", "9B 5b 9a"].map(withBlink), [true, false, false]);
  // A shaft that rests at 00 opens a contact each time that it swings past its detent.
  assert.equal(isWorn(times(9, "400B 9A 9b 9a 9B 2b"), "001"), false);
  assert.equal(isWorn(opens(9) + times(11, "99b 99B")), false);
});

it("lines that both pulse, but make no cycle, get a note", () => {
  const noteFor = (text, cycles = 0) =>
    judged(text, { cyclesWithButtonOn: [0, 0, cycles] }).notes.join();
  assert.match(noteFor(times(2, "9aA 9bB")), /never go through a whole detent/);
  assert.match(noteFor(times(2, "9a.01A 9b.01B")), /too short/);
  assert.equal(noteFor(times(2, "9aA 9bB"), 1) + noteFor("9aA 9bB 9aA"), "");
});
