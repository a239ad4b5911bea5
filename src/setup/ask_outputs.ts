// The question of what the knob should drive. Each output that is chosen then asks its own.
import { type Check, checkOutput } from "../doctor/checks.ts";
import { InputError, quote } from "../errors.ts";
import { type OutputRow, OUTPUTS } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { SETTINGS } from "../settings/table.ts";
import type { Interview } from "./interview.ts";

export async function askAboutOutputs(interview: Interview, check = checkOutput): Promise<void> {
  const { draft, answered } = interview;
  const isOn = ({ key }: OutputRow) => !/^(none)?$/i.test(draft.present(key) ?? "");
  const present = OUTPUTS.filter(isOn);
  const flagged = OUTPUTS.filter(({ key }) => answered.has(key));
  await interview.untilValid(async () => {
    // A flag that turns an output on answers the question. One that turns it off does not.
    const chosen = flagged.some(isOn) ? flagged.filter(isOn) : await choose(interview, present);
    for (const row of OUTPUTS) {
      const bringer = chosen.find(({ brings }) => brings === row.name);
      // What an output brings is asked for when that output is newly chosen. Otherwise it stays.
      if (chosen.includes(row) || (bringer && !present.includes(bringer))) {
        do await row.ask(interview); while (
          await wantsOtherAnswer(interview, row, await check(row, draft.knob))
        );
      } else if (!bringer) {
        draft.set(row.key, "default" in SETTINGS[row.key] ? "none" : undefined);
      }
    }
    requireApart(draft.knobs);
  });
}

/** Says what the trial of an output has shown. */
async function wantsOtherAnswer(
  interview: Interview,
  row: OutputRow,
  checks: Check[],
): Promise<boolean> {
  for (const { ok, detail, advice = [] } of checks) {
    interview.say(
      [ok ? `Tried: ${detail}.` : `Problem: ${detail}`, ...advice.map((one) => `Warning: ${one}.`)]
        .join("\n"),
    );
  }
  if (checks.every(({ ok }) => ok) || interview.isAbsent) return false;
  if (await interview.agrees("Go on all the same? With n, you can give another answer", false)) {
    return false;
  }
  // What a flag has answered is asked for now.
  for (const key of [row.key, ...row.secrets]) interview.answered.delete(key);
  return true;
}

async function choose(interview: Interview, present: OutputRow[]): Promise<OutputRow[]> {
  const rows = OUTPUTS.map(({ choice: [word, help] }, i) =>
    `  ${i + 1}  ${word.padEnd(10)}${help}`
  );
  interview.say(["", "What should the knob drive?", ...rows].join("\n"));
  const offered = present.map(({ choice }) => choice[0]).join() || "none";
  const answer = await interview.ask("One, or several with commas between", offered);
  if (/^none$/i.test(answer)) return [];
  return answer.toLowerCase().split(/[\s,]+/).map((word) => {
    const row = OUTPUTS.find(({ choice }, i) => word === choice[0] || word === `${i + 1}`);
    if (row) return row;
    throw new InputError(`${quote(word)} is not in the list`);
  });
}
