// Asks what the knob should control. Each chosen output then asks its own questions, and is tested.
import { type Check, checkOutput } from "../doctor/checks.ts";
import { InputError } from "../errors.ts";
import { routesOf } from "../outputs/routes.ts";
import { type OutputRow, OUTPUTS } from "../outputs/table.ts";
import { type Key, SETTINGS } from "../settings/table.ts";
import { type Choice, CHOICES, choicesIn, switchRecipes } from "./choices.ts";
import type { Interview } from "./interview.ts";
import { keepMpdAddress, restoreCeiling, settle } from "./settle.ts";

const MENU = "What should the knob control? What you leave out is turned off.";
const ASK = "One, or several separated by commas";

export async function askAboutOutputs(interview: Interview, check = checkOutput): Promise<void> {
  const { draft, answered } = interview;
  const [textAtStart, present, before] = [draft.text, choicesIn(draft.knob), draft.knobsBefore];
  const earlier = choicesIn(before.find(({ name }) => name === draft.name) ?? draft.knob);
  await interview.untilValid(async () => {
    // After a bad answer, the user starts again from the menu.
    draft.text = textAtStart;
    // A flag that turns an output on answers the question. A flag that turns one off does not.
    const flagged = present.filter(({ key }) => answered.has(key));
    const hasMenu = flagged.length === 0 && !interview.isUnattended;
    const offered = present.map(({ word }) => word).join() || "none";
    const chosen = flagged.length > 0
      ? flagged
      : await interview.choose(MENU, CHOICES, ASK, offered);
    // The player and the dial both use `--player`, so with flags they count as the same choice.
    const isAmong = (choices: Choice[], one: Choice) =>
      choices.some((other) => hasMenu ? other === one : other.key === one.key);
    const fresh = chosen.filter((one) => draft.isNewKnob || !isAmong(earlier, one));
    const added = hasMenu ? fresh : [];
    switchRecipes(interview, chosen, added, earlier.filter((one) => !isAmong(chosen, one)));

    const wanted = new Set(chosen.map(({ key }) => key));
    // A new player gets a volume, and an existing one keeps its volume if it has one. But
    // `--knob NAME --player ...` must not make the new knob a copy of the first knob's volume.
    const hasVolume = (one: Choice) =>
      one.recipe?.volume && (fresh.includes(one) || draft.knob.volume);
    if ((hasMenu || !draft.isNewKnob) && chosen.some(hasVolume)) wanted.add("volume");
    // A file that already has both is left alone.
    const isNew = added.some(({ key }) => key === "volume" || key === "player");
    if (isNew && wanted.has("volume") && chosen.some(({ word }) => word === "dial")) {
      throw new InputError("dial and volume both need the knob's turns, so choose one of them");
    }
    for (const { key } of OUTPUTS) if (!wanted.has(key)) turnOff(interview, key);
    if (wanted.has("volume")) restoreCeiling(interview);

    for (const row of OUTPUTS) {
      if (row.key === "player" && wanted.has("player")) keepMpdAddress(interview);
      if (!wanted.has(row.key)) continue;
      const textBefore = draft.text;
      let checks;
      do {
        await row.ask(interview, Object.assign({}, ...fresh.map(({ recipe }) => recipe)));
        checks = await check(row, draft.knob);
      } while (await wantsOtherAnswer(interview, row, checks));
      const mayTrade = checks.some(({ better }) => better === "keys") && !interview.isUnattended;
      if (mayTrade && await tradesForKeys(interview, textBefore)) wanted.add("keys");
    }
    settle(interview, before, added.length + flagged.length > 0);
    for (const { note } of added) if (note) interview.say(note);
  });
}

function turnOff({ draft }: Interview, key: Key): void {
  draft.set(key, "default" in SETTINGS[key] ? "none" : undefined);
}

/** Reports the test of an output. If the test failed, asks whether to change the answers. */
export async function wantsOtherAnswer(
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
 * If the user agrees, they take over the volume's events, except those that already press a key.
 */
async function tradesForKeys(interview: Interview, textWithoutVolume: string): Promise<boolean> {
  const { draft } = interview;
  const question = "Press media keys instead? The desktop then sets the volume, with no maximum";
  if (!await interview.agrees(question, !draft.had("volume"))) return false;
  const lettersTo = (key: Key) =>
    routesOf(draft.knob).flatMap(({ row, letters }) => row.key === key ? letters : []);
  const keys = lettersTo("volume").filter((letter) => !lettersTo("keys").includes(letter))
    .map((letter) => `${letter}=${{ R: "VOLUMEUP", L: "VOLUMEDOWN" }[letter] ?? "MUTE"}`);
  draft.text = textWithoutVolume;
  turnOff(interview, "volume");
  draft.set("keys", [...draft.knob.keys ?? [], ...keys].join());
  return true;
}
