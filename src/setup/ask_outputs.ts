// Asks what the knob should control. Each chosen output then asks its own questions, and is tested.
import { type Check, checkOutput } from "../doctor/checks.ts";
import { InputError, quote } from "../errors.ts";
import { type OutputRow, OUTPUTS, type Recipe } from "../outputs/table.ts";
import { requireApart } from "../settings/clashes.ts";
import { entryOf } from "../settings/letters.ts";
import { type Key, SETTINGS } from "../settings/table.ts";
import { type Choice, CHOICES, choicesIn, outputKeysOf } from "./choices.ts";
import type { Interview } from "./interview.ts";
import { planSwitch, sendNeededEvents, switchChoices } from "./switch_choices.ts";

export async function askAboutOutputs(
  interview: Interview,
  check = checkOutput,
): Promise<void> {
  const { draft, answered } = interview;
  const textAtStart = draft.text;
  const present = choicesIn((key) => draft.present(key));
  await interview.untilValid(async () => {
    // After a bad answer, the user starts again from the menu.
    draft.text = textAtStart;
    // A flag that turns an output on answers the question. A flag that turns one off does not.
    const flagged = present.filter(({ key }) => answered.has(key));
    const chosen = flagged.length > 0 ? flagged : await askForChoices(interview, present);
    const change = planSwitch(draft, chosen, flagged.length === 0 && !interview.isUnattended);
    requireCompatible(chosen, change.added);
    switchChoices(interview, change);

    const wanted = new Set(change.outputs);
    for (const { key } of OUTPUTS) if (!wanted.has(key)) turnOff(interview, key, wanted);
    await askEachOutput(interview, wanted, change.offered, check);
    if (flagged.length > 0 || draft.text !== textAtStart) sendNeededEvents(interview);
    draft.dropUnusedLogins();
    requireApart(draft.knobs);
    for (const { note } of change.added) if (note) interview.say(note);
  });
}

async function askForChoices(interview: Interview, present: Choice[]): Promise<Choice[]> {
  if (interview.isUnattended) return present;
  const menu = CHOICES.map(({ word, help }, i) => `  ${i + 1}  ${word.padEnd(10)}${help}`);
  interview.say(
    ["", "What should the knob control? What you leave out is turned off.", ...menu].join("\n"),
  );
  const offered = present.map(({ word }) => word).join() || "none";
  const answer = await interview.ask("One, or several separated by commas", offered);
  if (/^none$/i.test(answer)) return [];
  return answer.toLowerCase().split(/[\s,]+/).map((given) => {
    const choice = CHOICES.find(({ word }, i) => given === word || given === `${i + 1}`);
    if (choice) return choice;
    throw new InputError(`${quote(given)} is not in the list`);
  });
}

/** The dial takes the turns away from the volume. A file that already has both is left alone. */
function requireCompatible(chosen: Choice[], added: readonly Choice[]): void {
  const dial = chosen.find(({ word }) => word === "dial");
  const rival = chosen.find((choice) => outputKeysOf(choice).includes("volume"));
  if (dial && rival && (added.includes(dial) || added.includes(rival))) {
    throw new InputError(
      `dial and ${rival.word} both need the knob's turns, so choose one of them`,
    );
  }
}

function turnOff({ draft }: Interview, key: Key, wanted: Set<Key>): void {
  const { volume, mpd } = draft.knob;
  // The player may know MPD's address and password only from the volume's setting.
  const holdsAddress = key === "volume" && volume?.kind === "mpd" && volume.at && !mpd;
  if (holdsAddress && wanted.has("player")) draft.set("mpd", draft.given("volume"));
  draft.set(key, "default" in SETTINGS[key] ? "none" : undefined);
}

async function askEachOutput(
  interview: Interview,
  wanted: Set<Key>,
  recipe: Recipe,
  check: typeof checkOutput,
): Promise<void> {
  const { draft } = interview;
  for (const row of OUTPUTS) {
    if (!wanted.has(row.key)) continue;
    const textBefore = draft.text;
    let checks;
    do {
      await row.ask(interview, recipe);
      checks = await check(row, draft.knob);
    } while (await wantsOtherAnswer(interview, row, checks));
    if (checks.some(({ better }) => better === "keys") && await prefersMediaKeys(interview)) {
      draft.text = textBefore;
      turnOff(interview, row.key, wanted);
      addMediaKeys(interview);
      wanted.add("keys");
    }
  }
}

/** Reports the test of an output. If the test failed, asks whether to change the answers. */
async function wantsOtherAnswer(
  interview: Interview,
  row: OutputRow,
  checks: Check[],
): Promise<boolean> {
  for (const { ok, detail, advice = [] } of checks) {
    interview.say(ok ? `Tested: ${detail}.` : `Problem: ${detail}`);
    for (const warning of advice) interview.say(`Warning: ${warning}.`);
  }
  if (checks.every(({ ok }) => ok) || interview.isUnattended) return false;
  if (await interview.agrees("Go on anyway? With n, you can change your answers", false)) {
    return false;
  }
  // A flag may have given the wrong address or password, so those are now asked for.
  for (const key of interview.answered) {
    // Any login setting may be the cause, whichever output it belongs to.
    const isLoginSetting = "isSecret" in SETTINGS[key] &&
      !OUTPUTS.some((other) => other.key === key);
    if (key === row.key || isLoginSetting) interview.answered.delete(key);
  }
  return true;
}

/**
 * On a desktop the service cannot reach the user's sound server, but the desktop obeys media keys.
 */
async function prefersMediaKeys(interview: Interview): Promise<boolean> {
  const question = "Press media keys instead? The desktop then sets the volume, with no maximum";
  return !interview.isUnattended &&
    await interview.agrees(question, !interview.draft.had("volume"));
}

/** The keys that the knob already presses stay. */
function addMediaKeys({ draft }: Interview): void {
  const { keys = [], player } = draft.knob;
  const mediaKeys = CHOICES.find(({ key }) => key === "keys")!.recipe!.keys!.split(",");
  // The player uses the button, so then it gets no mute key.
  const taken = [...keys.map((entry) => entryOf(entry)![0]), ...player ? ["C"] : []];
  const extra = mediaKeys.filter((entry) => !taken.includes(entryOf(entry)![0]));
  draft.set("keys", [...keys, ...extra].join());
}
