// What `setup` does about the lines of the file that cannot be read.
import { InputError } from "../errors.ts";
import { commentedOut } from "../settings/file.ts";
import { readKnobs } from "../settings/knobs.ts";
import { BadLine, type Flags, readValue, type SettingsFile } from "../settings/options.ts";
import { PERCENT } from "../settings/values.ts";
import type { Interview } from "./interview.ts";

/** These stand in for the file's pins, which may clash for now: `setup` asks for them next. */
const ANY_PINS: Flags = new Map(
  Object.entries({ "--clk-gpio-pin": "0", "--dt-gpio-pin": "1", "--sw-gpio-pin": "2" }),
);

/**
 * If the file's maximum volume cannot be read, asks the user for it. Comments out any other line
 * with a bad value.
 */
export async function askAboutLines(interview: Interview): Promise<void> {
  const { draft, person } = interview;
  for (let doubt; (doubt = draft.doubts.find(({ ceilings }) => ceilings.length > 0));) {
    const { message, ignored, ceilings } = doubt;
    if (!ignored) {
      throw new InputError(`${message}. That line sets the maximum volume, so fix it first`);
    }
    draft.text = commentedOut(draft.text, ignored);
    for (const knob of new Set(ceilings.map(({ knob }) => knob))) {
      draft.setFor(knob, "volumeMax", await askForMaximum(interview, message, knob));
    }
  }
  for (const { message } of draft.doubts) person.warn(message);

  for (let bad; (bad = badLineIn(draft.file));) {
    const { key, knob } = draft.known.get(bad.variable)!;
    if (key === "volumeMax") {
      draft.put(bad.variable, await askForMaximum(interview, bad.message, knob));
    } else {
      person.warn(`${bad.message}; setup will comment that line out`);
      draft.put(bad.variable, undefined);
    }
  }
}

/** Throws if the settings contradict each other in more than their pins. */
function badLineIn(file: SettingsFile): BadLine | undefined {
  for (const flags of [new Map(), ANY_PINS]) {
    try {
      readKnobs(flags, {}, file);
      return undefined;
    } catch (error) {
      if (error instanceof BadLine) return error;
      if (flags === ANY_PINS) throw error;
    }
  }
}

/** `knob` is the knob that the bad line is for, or "" if it is for all knobs. */
async function askForMaximum(interview: Interview, fault: string, knob: string): Promise<string> {
  const { draft } = interview;
  // --volume-max is for the knob that is being set up, so it must not change another knob's maximum.
  const isForThisKnob = knob ? knob === draft.name : draft.names.length <= 1;
  if (isForThisKnob && interview.answered.has("volumeMax")) return draft.given("volumeMax")!;
  const whose = isForThisKnob ? "" : knob ? ` of the knob ${knob}` : " of all knobs";
  const meaning = `That line sets the maximum volume${whose}`;
  if (interview.isUnattended) {
    throw new InputError(
      `${fault}. ${meaning}: fix it${isForThisKnob ? ", or give --volume-max" : " first"}`,
    );
  }
  interview.say(`Problem: ${fault}`);
  return await interview.untilValid(async () => {
    const answer = await interview.ask(`${meaning}. In percent, it should be`);
    return `${readValue("the answer", answer, PERCENT)}`;
  });
}
