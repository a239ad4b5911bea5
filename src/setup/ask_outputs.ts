// The question of what the knob should drive. Each output that is chosen then asks its own.
import { InputError, quote } from "../errors.ts";
import { type OutputRow, OUTPUTS } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { SETTINGS } from "../settings/table.ts";
import type { Interview } from "./interview.ts";

export async function askAboutOutputs(interview: Interview): Promise<void> {
  const { draft, answered } = interview;
  const isOn = ({ key }: OutputRow) => !/^(none)?$/i.test(draft.present(key) ?? "");
  const flagged = OUTPUTS.filter(({ key }) => answered.has(key));
  await interview.untilValid(async () => {
    // A flag that turns an output on answers the question. One that turns it off does not.
    const chosen = flagged.some(isOn)
      ? flagged.filter(isOn)
      : await choose(interview, OUTPUTS.filter(isOn));
    for (const row of OUTPUTS) {
      const isBrought = chosen.some(({ brings }) => brings === row.name);
      // A flag says all that is wanted, so what its output brings only stays as it is.
      if (chosen.includes(row) || (isBrought && !flagged.some(isOn))) await row.ask(interview);
      else if (!isBrought) draft.set(row.key, "default" in SETTINGS[row.key] ? "none" : undefined);
    }
    requireApart(draft.knobs);
  });
}

async function choose(interview: Interview, present: OutputRow[]): Promise<OutputRow[]> {
  const rows = OUTPUTS.map(({ choice: [word, help] }, i) =>
    `  ${i + 1}  ${word.padEnd(10)}${help}`
  );
  interview.say(["", "What should the knob drive?", ...rows].join("\n"));
  const offered = present.map(({ choice }) => choice[0]).join() || OUTPUTS[0]!.choice[0];
  const answer = await interview.ask("One, or several with commas between", offered);
  return answer.toLowerCase().split(/[\s,]+/).map((word) => {
    const row = OUTPUTS.find(({ choice }, i) => word === choice[0] || word === `${i + 1}`);
    if (row) return row;
    throw new InputError(`${quote(word)} is not in the list`);
  });
}
