// The questions of `setup` about the knob itself: its pins, and the trial.
import assert from "node:assert/strict";
import { it } from "node:test";
import { pinsOf } from "../../src/gpio/wiring.ts";
import { askAboutKnob } from "../../src/setup/ask_knob.ts";
import { Draft } from "../../src/setup/draft.ts";
import { Interview } from "../../src/setup/interview.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { commonPinHigh, SCRATCHY, surveyOf } from "../doctor/knobs.ts";

const TEN = "400baBA ".repeat(10);

/** Questions beyond `answers` get Enter, and a further try is declined after `retries`. */
async function asked(turns, options = {}) {
  const { text = "", name, answers = [], isUnattended = false, flags = [] } = options;
  let { circuit = (edges) => edges, retries = 0 } = options;
  const screen = [];
  const say = (line) => screen.push(line);
  const ask = (
    question,
  ) => (say(question), /again/.test(question) && retries-- <= 0 ? "n" : answers.shift() ?? "");
  const draft = new Draft("file", text, name);
  const interview = new Interview(draft, { say, ask, isUnattended }, new Map(flags));
  const trial = (knob) => surveyOf(circuit(sketch(`${turns} 400s 80S`), knob), knob);
  const error = await askAboutKnob(interview, trial).catch((error) => error);
  return { draft, error, screen: screen.join("\n") };
}

it("the trial needs all ten detents in one direction", async () => {
  for (const forward of [5, 9]) {
    const turns = "400baBA ".repeat(forward) + "400abAB ".repeat(10 - forward);
    const { error, screen } = await asked(turns);
    assert.match(screen, /Problem: That was not 10 detents in one direction/);
    assert.match(error.message, /did not pass its test/);
  }
  assert.equal((await asked(TEN)).error, undefined);
});

it("nudges before and after the ten detents do no harm", async () => {
  const nudges = "400b 200B ".repeat(2);
  const { error, draft } = await asked(nudges + TEN + nudges);
  assert.deepEqual([error, draft.knob.edgesPerDetent], [undefined, 4]);
});

const FIRST_KNOB = "RENC_EDGES_PER_DETENT=4\nRENC_DT_GPIO_PIN=5\n";
const pinsOfKnobs = ({ knobs }) => knobs.map((knob) => pinsOf(knob).join());

it("a second knob is offered pins that the first does not have", async () => {
  const { draft, screen } = await asked(TEN, { text: FIRST_KNOB, name: "b" });
  assert.deepEqual(pinsOfKnobs(draft), ["17,5,22", "6,13,23"]);
  assert.doesNotMatch(screen, /will not work/);
});

it("a pin of another knob is refused before the next pin is asked for", async () => {
  const answers = ["22", "", "27", "none"];
  const { draft, screen } = await asked(TEN, { text: FIRST_KNOB, name: "b", answers });
  assert.match(
    screen,
    /CLK, or A \[6\]:\n.*the knob main already has GPIO 22\.\n.*CLK, or A \[6\]/,
  );
  assert.deepEqual(pinsOfKnobs(draft), ["17,5,22", "6,27,"]);
});

it("a knob on another chip may have the same pin numbers", async () => {
  const text = `${FIRST_KNOB}RENC_KNOBS=a,b\nRENC_B_CHIP=3\n`;
  const { draft } = await asked(TEN, { text, name: "b" });
  assert.deepEqual(pinsOfKnobs(draft), ["17,5,22", "17,5,22"]);
});

it("with nobody to ask, no pins are guessed for a second knob", async () => {
  const { error } = await asked(TEN, { text: FIRST_KNOB, name: "b", isUnattended: true });
  assert.match(error.message, /have the same pin/);
});

it("a scratchy knob gets worn, and loses a debounce time that miscounts it", async () => {
  const { error, draft } = await asked(SCRATCHY.repeat(10), { text: "RENC_DEBOUNCE_MS=900\n" });
  assert.deepEqual([error, draft.knob.contacts, draft.knob.debounceMs], [
    undefined,
    "worn",
    undefined,
  ]);
  assert.equal((await asked(TEN)).draft.knob.contacts, "auto");
});

const resistorsOf = ({ knob }) => [knob.bias, knob.swBias, !!knob.swActiveHigh];

it("a second trial finds a common pin at 3.3 V with a button to ground", async () => {
  const pullDown = "RENC_BIAS=pull-down\n";
  for (const text of ["", pullDown, `${pullDown}RENC_SW_ACTIVE_HIGH=1\n`]) {
    for (const isUnattended of [false, true]) {
      const options = { text, isUnattended, circuit: commonPinHigh, retries: 1 };
      const { error, draft, screen } = await asked(TEN, options);
      assert.deepEqual([error, ...resistorsOf(draft)], [undefined, "pull-down", "pull-up", false]);
      assert.match(screen, /Use .*RENC_SW_BIAS=pull-up[^]*Counted 10/);
    }
  }
});

it("the resistors stay if the user declines, or if a flag gave them", async () => {
  const choices = [{ answers: ["", "", "", "", "n"] }, { flags: [["bias", "pull-up"]] }];
  for (const choice of choices) {
    const { draft, error } = await asked(TEN, { circuit: commonPinHigh, retries: 1, ...choice });
    assert.deepEqual(resistorsOf(draft), ["pull-up", undefined, false]);
    assert.match(error.message, /did not pass/);
  }
});

it("with nobody to ask, other resistors are tried only once", async () => {
  const { error, screen } = await asked("", { isUnattended: true });
  assert.deepEqual([/did not pass/.test(error), screen.match(/Problem/g).length], [true, 2]);
});
