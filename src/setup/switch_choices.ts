// What changes in the draft when a knob gains or loses a choice. A choice that the knob keeps is
// left alone, so the user's own changes to it stay.
import { canPress } from "../gpio/wiring.ts";
import { lackFor, routesOf } from "../outputs/routes.ts";
import type { Recipe } from "../outputs/table.ts";
import type { Key } from "../settings/table.ts";
import { type Choice, CHOICES, choicesIn, isOn, outputKeysOf } from "./choices.ts";
import type { Draft } from "./draft.ts";
import type { Interview } from "./interview.ts";

export interface Switch {
  /** All the choices that the knob will have. */
  readonly chosen: readonly Choice[];
  /** The choices whose recipes are applied. A choice that a flag made is not among them. */
  readonly added: readonly Choice[];
  readonly dropped: readonly Choice[];
  /** The outputs that will be on, each by the setting that turns it on. */
  readonly outputs: readonly Key[];
  /** The answers that those outputs' questions offer. */
  readonly offered: Recipe;
}

/** Release 0.3 wrote this for the player. Left behind, it would keep the button from muting. */
const OLD_PLAYER_RECIPE: Recipe = { muteOn: "none" };
/**
 * Removing `volumeMax` would raise the maximum to 100%. `volume` stays, so that its question can
 * offer the card or MPD that is now in use.
 */
const NEVER_REMOVED: Key[] = ["volumeMax", "volume"];
/** An output's questions offer these settings of a recipe, so they are not set in advance. */
const ASKED_FOR: Key[] = ["volume", "volumeMax", "keys"];

/** `isFromMenu` is false if flags or `--yes` made the choices. */
export function planSwitch(draft: Draft, chosen: Choice[], isFromMenu: boolean): Switch {
  const before = choicesIn((key) => draft.original(key));
  // The player and the dial both use `--player`, so with flags they count as the same choice.
  const isAmong = (choices: Choice[], choice: Choice) =>
    isFromMenu ? choices.includes(choice) : choices.some(({ key }) => key === choice.key);
  const fresh = chosen.filter((choice) => draft.isNewKnob || !isAmong(before, choice));
  function outputsOf(choice: Choice): Key[] {
    // `--knob NAME --player ...` must not make the new knob a copy of the first knob's volume.
    if (draft.isNewKnob && !isFromMenu) return [choice.key];
    // A new player gets a volume. An existing player keeps its volume only if it has one.
    return outputKeysOf(choice).filter((key) => fresh.includes(choice) || isOn(draft.present(key)));
  }
  return {
    chosen,
    added: isFromMenu ? fresh : [],
    dropped: before.filter((choice) => !isAmong(chosen, choice)),
    outputs: chosen.flatMap(outputsOf),
    offered: Object.assign({}, ...fresh.map(({ recipe }) => recipe)),
  };
}

export function switchChoices(interview: Interview, change: Switch): void {
  const { draft } = interview;
  // What a new knob inherits describes another knob's job, so it starts from the defaults.
  if (draft.isNewKnob && change.added.length > 0) {
    const inherited: Key[] = ["exec", "muteOn", ...CHOICES.flatMap(({ recipe }) => keysOf(recipe))];
    remove(interview, inherited);
  }
  const events = buttonEventsAfter(interview, change);
  removeRecipes(interview, change);
  applyRecipes(interview, change);
  if (events !== draft.present("buttonEvents")) {
    interview.suggest("buttonEvents", events === "press" ? undefined : events);
  }
}

/** Turns on the events that the knob's keys or player wait for, such as clicks for `K=ENTER`. */
export function sendNeededEvents({ draft, answered }: Interview): void {
  const nextLack = () =>
    routesOf(draft.knob).flatMap(({ letters, namedIn }) =>
      namedIn && lackFor(letters, draft.knob) || []
    ).find(({ key }) => !key.endsWith("Pin") && !answered.has(key));
  for (let lack; (lack = nextLack());) draft.set(lack.key, lack.value);
}

function removeRecipes(interview: Interview, { chosen, dropped }: Switch): void {
  const stillWanted = chosen.flatMap(({ recipe }) => keysOf(recipe));
  for (const choice of dropped) {
    const recipe = { ...choice.recipe, ...choice.key === "player" && OLD_PLAYER_RECIPE };
    // A value that differs from the recipe is the user's own, and stays.
    const unchanged = keysOf(recipe).filter((key) => interview.draft.given(key) === recipe[key]);
    remove(interview, unchanged.filter((key) => !stillWanted.includes(key)));
  }
}

function applyRecipes(interview: Interview, { added, outputs }: Switch): void {
  const asksForStep = outputs.includes("volume");
  for (const { recipe } of added) {
    for (const key of keysOf(recipe)) {
      const isAskedFor = ASKED_FOR.includes(key) || (key === "step" && asksForStep);
      if (!isAskedFor) interview.suggest(key, recipe![key]);
    }
  }
  // A dial with no button would otherwise get a warning at each start, about its `C=toggle`.
  const { draft } = interview;
  if (added.some(({ word }) => word === "dial") && !canPress(draft.knob)) {
    interview.suggest("player", draft.given("player")!.replace(/,C=\w+/, ""));
  }
}

/** Each choice uses either the press or the click. Any other event, such as a long press, stays. */
function buttonEventsAfter({ draft }: Interview, { chosen, added, dropped }: Switch): string {
  const eventOf = ({ recipe }: Choice) => recipe?.buttonEvents ?? "press";
  const present: string[] = draft.knob.buttonEvents;
  const isDefault = !draft.given("buttonEvents") && added.length > 0;
  const kept = isDefault ? [] : present.filter((event) => !dropped.map(eventOf).includes(event));
  // The player includes the volume, and then the volume needs no event of its own.
  const included = chosen.flatMap(({ alsoNeeds = [] }) => alsoNeeds);
  const needed = chosen.filter(({ key }) => !included.includes(key)).flatMap((choice) => {
    if (added.includes(choice) || present.includes(eventOf(choice))) return eventOf(choice);
    // If a button event was removed, this choice may have relied on it, so give it the press.
    return kept.length < present.length ? "press" : [];
  });
  const events = new Set([...kept, ...needed]);
  const isUnchanged = events.symmetricDifference(new Set(present)).size === 0;
  return isUnchanged ? draft.present("buttonEvents")! : [...events].join() || "press";
}

function remove(interview: Interview, keys: Key[]): void {
  for (const key of keys) if (!NEVER_REMOVED.includes(key)) interview.suggest(key, undefined);
}

function keysOf(recipe: Recipe = {}): Key[] {
  return Object.keys(recipe) as Key[];
}
