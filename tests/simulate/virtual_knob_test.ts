import assert from "node:assert/strict";
import { it } from "node:test";
import { createDecoder, decode } from "../../src/core/decoder.ts";
import { lettersOf } from "../../src/core/pipeline.ts";
import { parseScript } from "../../src/simulate/script.ts";
import { VirtualKnob } from "../../src/simulate/virtual_knob.ts";
import { eventsOf, fc, letters } from "../support.ts";

const ALL = { buttonEvents: ["press", "release", "hold", "click", "double"] };

function batchesOf(script, options) {
  const knob = new VirtualKnob(options);
  return [knob.start(), ...knob.perform(parseScript(script)), knob.settle()];
}

/** The events that the decoder has sent by the time the knob has settled. */
function play(script, options = {}) {
  const batches = batchesOf(script, options);
  const whole = { edges: batches.flatMap(({ edges }) => edges), now: batches.at(-1).now };
  return decode(createDecoder(options), whole).events;
}

function brief(script, options) {
  return play(script, options).map(({ event, value, lapse }) => `${event}${value}+${lapse}`).join(
    " ",
  );
}

const maybe = (values) => fc.option(values, { nil: undefined, freq: 3 });
const ms = (min, max) => fc.oneof(fc.integer({ min, max: 100 }), fc.integer({ min, max }));
const KNOBS = fc.record({
  edgesPerDetent: fc.constantFrom(4, 2, 1),
  detentAt: maybe(
    fc.constantFrom(..."11 10 00 01 11,10 00,10 00,01 11,01".split(" ")).map((text) =>
      text.split(",")
    ),
  ),
  invert: fc.boolean(),
  bias: fc.constantFrom("pull-up", "pull-down", "disabled"),
  swActiveHigh: fc.boolean(),
  debounceMs: maybe(fc.oneof(ms(0, 1000), fc.constantFrom(0.05, 2.5))),
  buttonDebounceMs: maybe(ms(0, 1000)),
  buttonEvents: fc.subarray([...ALL.buttonEvents, "repeat"]),
  holdMs: ms(1, 5000),
  repeatMs: ms(1, 5000),
  doubleMs: ms(1, 5000),
  pressedTurns: fc.constantFrom("count", "ignore", "apart"),
  guardMs: fc.oneof(fc.constant(0), ms(0, 5000)),
}).map((knob) => {
  // A button whose debounce outlasts these limits cannot click at all. `checkSteps` warns of that.
  const debounce = knob.buttonDebounceMs ?? 16;
  return { ...knob, holdMs: knob.holdMs + debounce, doubleMs: knob.doubleMs + debounce };
});
const TURNS = fc.tuple(fc.nat(6), fc.constantFrom("R", "L")).map((parts) => parts.join(""));
const SPEEDS = fc.constantFrom("1/s", "7/s", "12/s", "40/s", "300/s", "1000/s");
const PAUSES = ms(0, 2000).map((time) => `${time}ms`);
const scripts = (...words) => fc.array(fc.oneof(...words), { maxLength: 14 });

/** What the words name, worked out with no decoder. */
function named(words, options) {
  const hasDouble = options.buttonEvents.includes("double");
  const gestures = { click: "CUK", hold: "CHU", double: hasDouble ? "CUCUD" : "CUKCUK" };
  const pressedTurn = { count: "R", ignore: "", apart: "r" }[options.pressedTurns];
  gestures["press R release"] = `C${pressedTurn}U`;
  const all = words.map((word) =>
    gestures[word] ?? (/[RL]$/.test(word) ? word.at(-1).repeat(parseInt(word)) : "")
  );
  return [...all.join("")].filter((letter) => lettersOf(options).includes(letter)).join("");
}

it("on every kind of knob, a script gives exactly the events that it names", async () => {
  const words = scripts(TURNS, TURNS, SPEEDS, fc.constantFrom("click", "double", "hold"));
  await fc.assert(fc.property(KNOBS, words, (knob, words) => {
    assert.equal(letters(play(words.join(" "), knob)), named(words, knob));
  }));
});

it("no pause or speed loses a detent, on any kind of knob", async () => {
  await fc.assert(fc.property(KNOBS, scripts(TURNS, TURNS, SPEEDS, PAUSES), (knob, words) => {
    assert.equal(letters(play(words.join(" "), knob)), named(words, knob));
  }));
});

it("a turn between press and release follows --pressed-turns, whatever the guard", async () => {
  const words = scripts(TURNS, fc.constantFrom("click", "press R release"));
  await fc.assert(fc.property(KNOBS, words, (kind, words) => {
    const knob = { ...kind, holdMs: 60_000 };
    assert.equal(letters(play(words.join(" "), knob)), named(words, knob));
  }));
});

it("time never goes back, and no event is still waiting once the knob has settled", async () => {
  const buttons = fc.constantFrom("click", "double", "hold", "press", "release");
  await fc.assert(fc.property(KNOBS, scripts(TURNS, SPEEDS, PAUSES, buttons), (knob, words) => {
    const script = `${words.join(" ")} release`;
    const batches = batchesOf(script, knob);
    const times = batches.flatMap(({ edges, now }) => [...edges.map(({ time }) => time), now]);
    assert.deepEqual(times, times.toSorted((a, b) => a - b));
    assert.deepEqual(
      play(script, knob),
      eventsOf(batches.flatMap(({ edges }) => edges), knob, 1e15),
    );
  }));
});

it("the usual pace is five moves a second, which is too slow for acceleration", () => {
  assert.equal(
    brief("3R click 2L", { accel: 10 }),
    "R1+0 R2+200 R3+200 C3+200 L2+280 L1+200",
  );
  assert.equal(
    brief("click double hold", ALL),
    "C0+0 U0+80 K0+300 C0+1 U0+80 C0+80 U0+80 D0+0 C0+301 H0+1000 U0+80",
  );
  assert.equal(brief("press R release", ALL), "C0+0 R1+200 U1+200");
});

it("a pause is the lapse of the next event, and pauses add up", async () => {
  const knobs = fc.record({ edgesPerDetent: fc.constantFrom(4, 2, 1), invert: fc.boolean() });
  const moves = fc.constantFrom("R", "L", "press");
  await fc.assert(fc.property(knobs, moves, ms(55, 9000), ms(0, 9000), (knob, move, a, b) => {
    assert.equal(play(`R ${a}ms ${b / 1000}s ${move}`, knob)[1].lapse, a + b);
  }));
  assert.equal(brief("R 2ms R 9ms R"), "R1+0 R2+2 R3+9");
  assert.equal(play("2s R")[0].time, 2e9);
  assert.equal(batchesOf("press 2s", {}).at(-1).now, 5e6 + 2e9);
});

it("a long debounce does not make the decoder count half-way between detents", () => {
  for (const debounceMs of [30, 39.8, 39.95, 40, 60, 79, 200]) {
    const batches = batchesOf("1000/s 6R", { debounceMs }).slice(1, -1);
    const times = play("1000/s 6R", { debounceMs }).map(({ time }) => time);
    assert.deepEqual(times, batches.map(({ now }) => now), `${debounceMs} ms`);
  }
});

it("quick changes of direction are not taken for chatter", () => {
  assert.equal(brief("1000/s R L R", { edgesPerDetent: 1 }), "R1+0 L0+50 R1+50");
});

it("a pause lets moves combine, as they would on the device", () => {
  assert.equal(letters(play("click 100ms click", ALL)), "CUCUD");
  assert.equal(letters(play("press 1.5s release", ALL)), "CHU");
  assert.equal(letters(play("press 1.5s release", { buttonEvents: ["repeat"] })), "HHH");
  assert.equal(letters(play("R 50ms click 50ms L", { guardMs: 100 })), "RL");
});

it("a speed holds for the turns after it, and drives acceleration", () => {
  assert.equal(brief("100/s 5R 2/s R", { accel: 10 }), "R1+0 R3+10 R8+10 R18+10 R28+10 R29+500");
  assert.equal(brief("1000/s 3L"), "L-1+0 L-2+1 L-3+1");
});

it("a word that presses the button releases it first, and a needless release does nothing", () => {
  assert.equal(
    letters(play("release press press click", { buttonEvents: ["press", "release"] })),
    "CUCUCU",
  );
  assert.equal(brief("press release", ALL), brief("click", ALL));
});

it("the lines rest where the wiring puts them", () => {
  const levels = (options) =>
    new VirtualKnob(options).start().edges.map(({ level }) => level).join("");
  assert.equal(levels({}), "111");
  assert.equal(levels({ bias: "pull-down", swActiveHigh: true }), "000");
  assert.equal(levels({ bias: "pull-down", detentAt: ["10"] }), "101");
});

it("steps that are given later begin then, and so does their pause", () => {
  const timeOf = (script, ...times) =>
    [...new VirtualKnob({}).perform(parseScript(script), ...times)][0].edges[0].time;
  assert.equal(timeOf("press", 7e9), 7e9);
  assert.equal(timeOf("1s press", 7e9), 8e9);
  assert.equal(timeOf("1s press", 7e9, 9e9), 9e9);
});
