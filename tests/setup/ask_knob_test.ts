// The questions of `setup` about the knob itself: its pins, and the trial.
import assert from "node:assert/strict";
import { it } from "node:test";
import { pinsOf } from "../../src/gpio/wiring.ts";
import { askAboutKnob } from "../../src/setup/ask_knob.ts";
import { Draft } from "../../src/setup/draft.ts";
import { Interview } from "../../src/setup/interview.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { surveyOf } from "../doctor/knobs.ts";

const TEN = "400baBA ".repeat(10);

/** Questions beyond `answers` get Enter, and a second try is declined. */
async function asked(turns, { text = "", name, answers = [], isUnattended = false } = {}) {
  const screen = [];
  const say = (line) => screen.push(line);
  const ask = (question) => (say(question), /again/.test(question) ? "n" : answers.shift() ?? "");
  const draft = new Draft("file", text, name);
  const interview = new Interview(draft, { say, ask, isUnattended }, new Map());
  const trial = () => surveyOf(sketch(`${turns} 400s 80S`));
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
