// The answers to "What should the knob control?", and what changes when a knob gains or loses one.
// Each output is a choice, and a choice can have a recipe: the settings that docs/recipes.md gives
// for it. A choice that the knob keeps is left alone, so the user's own changes to it stay.
import { routesOf } from "../outputs/routes.ts";
import { OUTPUTS, outputsOf, type Recipe } from "../outputs/table.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Key } from "../settings/table.ts";
import type { Interview } from "./interview.ts";

export interface Choice {
  readonly word: string;
  readonly help: string;
  /** The setting that turns on the choice's main output. */
  readonly key: Key;
  readonly recipe?: Recipe;
  /** What the user has left to do after making this choice. */
  readonly note?: string;
  /** Tells the choice from another choice that has the same `key`. */
  readonly matches?: (knob: KnobSettings) => boolean;
}

const isDial = (knob: KnobSettings): boolean =>
  routesOf(knob).some(({ action, letters }) => action && "RL".includes(letters));
const isDimmer = (knob: KnobSettings) => Boolean(knob.mqttDiscovery && knob.mqttIntervalMs);

/** Scripts answer with a choice's number, so this order stays, and any other output comes last. */
const BY_WORD: Record<string, Partial<Choice>> = {
  listener: {},
  volume: { recipe: { step: "2", volumeMax: "80" } },
  keys: { recipe: { keys: "R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE" } },
  mqtt: { matches: (knob) => !isDimmer(knob) },
  command: {},
  player: {
    recipe: {
      volume: "mpd",
      volumeMax: "80",
      step: "2",
      player: "K=toggle,r=next,l=previous",
      buttonEvents: "click",
      pressedTurns: "apart",
      guardMs: "50",
    },
    matches: (knob) => !isDial(knob),
  },
  dial: {
    help: "a station dial: turn to go through MPD's queue",
    key: "player",
    recipe: { player: "R=next,L=previous,C=toggle" },
    matches: isDial,
  },
  dimmer: {
    help: "a light in Home Assistant",
    key: "mqttUrl",
    recipe: { step: "2", accel: "3", mqttDiscovery: "1", mqttIntervalMs: "300" },
    note: "To connect the knob to a light, copy the blueprint /usr/share/rotary-knob/dimmer.yaml " +
      "(in a checkout, deploy/home-assistant/dimmer.yaml) to blueprints/automation/rotary-knob/ in Home Assistant's configuration folder. Then open " +
      '"Rotary knob dimmer" under Settings, Automations & scenes, Blueprints.',
    matches: isDimmer,
  },
};
for (const { key, choice: [word, help] } of OUTPUTS) {
  BY_WORD[word] = { ...BY_WORD[word], key, help };
}
export const CHOICES = Object.entries(BY_WORD).map(([word, rest]) => ({ word, ...rest } as Choice));

/** The choices that a knob with these settings has. */
export function choicesIn(knob: KnobSettings): Choice[] {
  const keys = outputsOf(knob).map(({ key }) => key);
  return CHOICES.filter(({ key, matches }) => keys.includes(key) && (matches?.(knob) ?? true));
}

/** The settings in the recipes of these choices. */
function keysOf(...choices: Pick<Choice, "recipe">[]): Key[] {
  return choices.flatMap(({ recipe = {} }) => Object.keys(recipe) as Key[]);
}

/** Takes out the recipes of the `dropped` choices, and puts in those of the `added` ones. */
export function switchRecipes(
  interview: Interview,
  ...[chosen, added, dropped]: [Choice[], Choice[], Choice[]]
): void {
  const { draft } = interview;
  // Removing `volumeMax` would raise the maximum to 100%. `volume` stays, so that its question can
  // offer the card or MPD that is now in use.
  const remove = (keys: Key[]) =>
    keys.filter((key) => !key.startsWith("volume")).forEach((key) =>
      interview.suggest(key, undefined)
    );
  // What a new knob inherits describes another knob's job, so it starts from the defaults.
  if (draft.isNewKnob && added.length > 0) remove(["exec", "muteOn", ...keysOf(...CHOICES)]);

  // Each choice uses either the press or the click. Any other event, such as a long press, stays.
  const eventOf = ({ recipe }: Choice) => recipe?.buttonEvents ?? "press";
  const present: string[] = draft.knob.buttonEvents;
  const isDefault = !draft.given("buttonEvents") && added.length > 0;
  const kept = isDefault ? [] : present.filter((event) => !dropped.map(eventOf).includes(event));
  // The player includes the volume, and then the volume needs no event of its own.
  const needed = chosen.filter(({ key }) => key !== "volume" || !keysOf(...chosen).includes(key))
    .flatMap((choice) => {
      if (added.includes(choice) || present.includes(eventOf(choice))) return eventOf(choice);
      // If a button event was removed, this choice may have relied on it, so give it the press.
      return kept.length < present.length ? "press" : [];
    });
  const events = new Set([...kept, ...needed]);

  for (const choice of dropped) {
    // Release 0.3 wrote this for the player. Left behind, it would keep the button from muting.
    const recipe = { ...choice.recipe, ...choice.key === "player" && { muteOn: "none" } };
    // A value that differs from the recipe is the user's own, and stays.
    const unchanged = keysOf({ recipe }).filter((key) => draft.given(key) === recipe[key]);
    remove(unchanged.filter((key) => key !== "buttonEvents" && !keysOf(...chosen).includes(key)));
  }
  // The questions about keys and the volume offer their part of a recipe, so that is not set here.
  const asked = keysOf(...chosen).includes("volumeMax") ? ["step"] : [];
  for (const [key, text] of added.flatMap(({ recipe = {} }) => Object.entries(recipe))) {
    const isLater = ["volume", "volumeMax", "keys", "buttonEvents", ...asked].includes(key);
    if (!isLater) interview.suggest(key as Key, text);
  }
  if (events.symmetricDifference(new Set(present)).size === 0) return;
  interview.suggest("buttonEvents", [...events].join().replace(/^press$/, "") || undefined);
}
