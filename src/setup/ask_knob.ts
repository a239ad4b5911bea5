// The questions about the knob itself: its pins, and then a trial that shows what kind it is.
import { type Advised, diagnose, type Diagnosis, linesToPaste } from "../doctor/diagnosis.ts";
import { pinWarnings, placeOnHeader, SPARE_PINS } from "../doctor/pins.ts";
import type { Survey } from "../doctor/survey.ts";
import { DETENTS_TO_ASK_FOR } from "../doctor/trial.ts";
import { DeviceError, InputError } from "../errors.ts";
import { canTurn, inputsOf, pinsOf } from "../gpio/wiring.ts";
import { requireApart, titleOf } from "../settings/clashes.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Key } from "../settings/table.ts";
import { PIN_OR_NONE } from "../settings/values.ts";
import { cardNames } from "../system/asound.ts";
import type { Draft } from "./draft.ts";
import type { Interview } from "./interview.ts";

/** Asks the user to turn and press the knob. Throws if the knob's lines cannot be read. */
export type Trial = (knob: KnobSettings) => Promise<Survey>;

type Faults = Pick<Diagnosis, "problems" | "toTry">;

const PIN_QUESTIONS = [["clkGpioPin", "CLK, or A"], ["dtGpioPin", "DT, or B"], [
  "swGpioPin",
  "SW, the button, or none",
]] as const;

export async function askAboutKnob(interview: Interview, trial: Trial): Promise<void> {
  const { draft, person } = interview;
  const pins = () => PIN_QUESTIONS.map(([key]) => draft.present(key));
  const pinsBefore = `${pins()}`;
  await askForPins(interview);
  if (interview.answered.has("edgesPerDetent")) return;
  const isKnown = draft.given("edgesPerDetent") && `${pins()}` === pinsBefore;
  if (
    isKnown &&
    !await interview.agrees("The kind of knob is already set. Test the knob anyway?", false)
  ) {
    return;
  }

  for (let tries = 1;; tries++) {
    const { problems, toTry } = await faultsInTrial(interview, trial);
    if (problems.length === 0) return;
    for (const problem of problems) person.say(`Problem: ${problem}`);
    if (!person.isUnattended) person.say("To skip this test, run setup with --edges-per-detent 4.");
    const mayTry = toTry && !interview.answered.has(toTry.bias ? "bias" : "swBias");
    if (person.isUnattended ? !mayTry || tries > 1 : !await interview.agrees("Try again?", true)) {
      throw new DeviceError("the knob did not pass its test; --edges-per-detent skips the test");
    }
    if (mayTry && await interview.agrees(`Use ${linesToPaste(toTry).join(" and ")}?`, true)) {
      suggestAll(interview, toTry);
    }
    await askForPins(interview);
  }
}

function suggestAll(interview: Interview, settings: Advised): void {
  for (const [key, value] of Object.entries(settings)) {
    interview.suggest(key as Key, `${value}` || undefined);
  }
}

async function askForPins(interview: Interview): Promise<void> {
  const { draft, person } = interview;
  if (!person.isUnattended) {
    person.say("Give GPIO numbers, and not places on the header: GPIO 17 is pin 11.");
  }
  const owners = pinsOfOtherKnobs(draft);
  await interview.untilValid(async () => {
    for (const [key, line] of PIN_QUESTIONS) {
      await askForPin(
        interview,
        key,
        `GPIO number of ${draft.isButton ? "the button" : line}`,
        owners,
      );
      const pin = pinIn(draft, key);
      if (pin !== undefined) person.say(`  ${placeOnHeader(pin)}`);
    }
    // The listener is asked for later, so two knobs may still share it here.
    requireApart(draft.knobs.map((knob) => ({ ...knob, listenerAddress: [] })));
  });
  for (const warning of pinWarnings(draft.knob, cardNames())) person.say(`Warning: ${warning}.`);
}

/** Offers a pin that no other knob has, and asks again at once if the answer is another knob's. */
async function askForPin(
  interview: Interview,
  key: Key,
  question: string,
  owners: ReadonlyMap<number, string>,
): Promise<void> {
  const { draft } = interview;
  // With nobody to check the wires, a pin must not be guessed.
  if (interview.isUnattended || interview.answered.has(key)) {
    return await interview.askFor(key, question);
  }
  const ownerOfPin = () => owners.get(pinIn(draft, key) ?? NaN);
  await interview.untilValid(async () => {
    if (ownerOfPin() !== undefined) {
      const ownPins = PIN_QUESTIONS.map(([other]) => pinIn(draft, other));
      const free = SPARE_PINS.find((pin) => !owners.has(pin) && !ownPins.includes(pin));
      if (free !== undefined) draft.set(key, `${free}`);
    }
    await interview.askFor(key, question);
    if (ownerOfPin() !== undefined) {
      throw new InputError(`${ownerOfPin()} already has GPIO ${pinIn(draft, key)}`);
    }
  });
}

function pinIn(draft: Draft, key: Key): number | undefined {
  const pin = PIN_OR_NONE.read(draft.present(key)!);
  return typeof pin === "number" ? pin : undefined;
}

/** The pins that other knobs have on the same chip, each with its knob's name. */
function pinsOfOtherKnobs(draft: Draft): Map<number, string> {
  try {
    const { name, chip } = draft.knob;
    const others = draft.knobs.filter((knob) => knob.name !== name && knob.chip === chip);
    return new Map(others.flatMap((knob) => inputsOf(knob).map(({ pin }) => [pin, titleOf(knob)])));
  } catch (error) {
    // This knob's own pins contradict each other. The check after the three answers still applies.
    if (error instanceof InputError) return new Map();
    throw error;
  }
}

/** Runs the trial, and puts the settings that it finds into the draft. */
async function faultsInTrial(interview: Interview, trial: Trial): Promise<Faults> {
  const { knob } = interview.draft;
  let found: Diagnosis;
  try {
    const survey = await trial(knob);
    found = diagnose(survey, { pins: pinsOf(knob), asked: true, detents: DETENTS_TO_ASK_FOR });
  } catch (error) {
    if (error instanceof DeviceError || error instanceof InputError) {
      return { problems: [error.message] };
    }
    throw error;
  }
  interview.suggest("detentAt", undefined);
  suggestAll(interview, found.settings);
  if (found.problems.length > 0 || !canTurn(knob)) return found;

  const { R, L } = found.turns;
  if (Math.abs(R - L) !== DETENTS_TO_ASK_FOR) {
    const problem = `That was not ${DETENTS_TO_ASK_FOR} detents in one direction.`;
    return { problems: [`${problem} Pause at each detent.`] };
  }
  interview.person.say([
    `Counted ${DETENTS_TO_ASK_FOR} detents, with ${found.edgesPerDetent} edges each.`,
    ...L > R ? ["The knob counts backwards, so its direction will be swapped."] : [],
    ...found.notes,
  ].join("\n"));
  return found;
}
