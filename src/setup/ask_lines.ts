// What `setup` does about the lines of the file that cannot be read.
import { InputError } from "../errors.ts";
import { commentedOut } from "../settings/file.ts";
import { readKnobs } from "../settings/knobs.ts";
import { BadLine, type Flags, readValue, type SettingsFile } from "../settings/options.ts";
import { PERCENT } from "../settings/values.ts";
import type { Interview } from "./interview.ts";

/** The pins are asked for next, so a contradiction among them does not count yet. */
const ANY_PINS: Flags = new Map([["--clk-gpio-pin", "0"], ["--dt-gpio-pin", "1"], [
  "--sw-gpio-pin",
  "2",
]]);

/** A ceiling's line is mended with the user. Any other with a bad value is commented out. */
export async function askAboutLines(interview: Interview): Promise<void> {
  const { draft, person } = interview;
  for (let doubt; (doubt = draft.doubts.find(({ ceiling }) => ceiling));) {
    const { message, ignored, ceiling } = doubt;
    if (!ignored) {
      throw new InputError(`${message}; that is the volume's ceiling, so mend it first`);
    }
    const percent = await newCeiling(interview, message);
    draft.text = commentedOut(draft.text, ignored);
    draft.put(ceiling!.variable, percent);
  }
  for (const { message } of draft.doubts) person.warn(message);

  for (let bad; (bad = badLineIn(draft.file));) {
    if (bad.variable.endsWith("VOLUME_MAX")) {
      draft.put(bad.variable, await newCeiling(interview, bad.message));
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

async function newCeiling(interview: Interview, fault: string): Promise<string> {
  if (interview.answered.has("volumeMax")) return interview.draft.given("volumeMax")!;
  if (interview.isAbsent) {
    throw new InputError(
      `${fault}. That line is the volume's ceiling: mend it, or give --volume-max`,
    );
  }
  interview.say(`Problem: ${fault}`);
  return await interview.untilValid(async () =>
    `${
      readValue(
        "the answer",
        await interview.ask("That line is the volume's ceiling. In percent, it should be"),
        PERCENT,
      )
    }`
  );
}
