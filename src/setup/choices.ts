// The answers to "What should the knob control?". Each output is a choice, and a choice can have a
// recipe: the settings that docs/recipes.md gives for it. A test compares the two.
import { OUTPUTS, type Recipe } from "../outputs/table.ts";
import { PLAYER_ACTIONS } from "../settings/letters.ts";
import type { Key } from "../settings/table.ts";
import { SWITCH } from "../settings/values.ts";

/** Gives the text of one of a knob's settings. */
type Lookup = (key: Key) => string | undefined;

export interface Choice {
  readonly word: string;
  readonly help: string;
  /** The setting that turns on the choice's main output. */
  readonly key: Key;
  /** The settings that turn on the other outputs that it needs. */
  readonly alsoNeeds?: readonly Key[];
  readonly recipe?: Recipe;
  /** What `setup` tells the user who makes this choice. */
  readonly note?: string;
  /** Tells the choice from another choice that has the same `key`. */
  readonly matches?: (lookup: Lookup) => boolean;
}

function playerUsesTurns(lookup: Lookup): boolean {
  const actions = PLAYER_ACTIONS.read(lookup("player") ?? "");
  return Boolean(actions?.has("R") || actions?.has("L"));
}

function isDimmer(lookup: Lookup): boolean {
  return Boolean(SWITCH.read(lookup("mqttDiscovery") ?? "") && lookup("mqttIntervalMs"));
}

/** What the choice of an output adds to the output's row, by the output's name. */
const EXTRAS: Record<string, Partial<Choice>> = {
  volume: { recipe: { step: "2", volumeMax: "80" } },
  keys: { recipe: { keys: "R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE" } },
  mqtt: { matches: (lookup) => !isDimmer(lookup) },
  player: {
    alsoNeeds: ["volume"],
    recipe: {
      volume: "mpd",
      volumeMax: "80",
      step: "2",
      player: "K=toggle,r=next,l=previous",
      buttonEvents: "click",
      pressedTurns: "apart",
      guardMs: "50",
    },
    note: "Turn for the volume. Click to play or pause. Press and turn to change the track.",
    matches: (lookup) => !playerUsesTurns(lookup),
  },
};

/** `setup` numbers the choices in this order. */
export const CHOICES: readonly Choice[] = [
  ...OUTPUTS.map(({ name, key, choice: [word, help] }) => ({ word, help, key, ...EXTRAS[name] })),
  {
    word: "dial",
    help: "a station dial: turn to go through MPD's queue",
    key: "player",
    recipe: { player: "R=next,L=previous,C=toggle" },
    note: "Each detent plays the next or previous station in MPD's queue. Press to play or pause.",
    matches: playerUsesTurns,
  },
  {
    word: "dimmer",
    help: "a light in Home Assistant",
    key: "mqttUrl",
    recipe: { step: "2", accel: "3", mqttDiscovery: "1", mqttIntervalMs: "300" },
    note: "To connect the knob to a light, copy the blueprint /usr/share/rotary-knob/dimmer.yaml " +
      "(in a checkout, deploy/home-assistant/dimmer.yaml) to blueprints/automation/rotary-knob/ in Home Assistant's configuration folder. Then open " +
      '"Rotary knob dimmer" under Settings, Automations & scenes, Blueprints.',
    matches: isDimmer,
  },
];

export function isOn(text = "none"): boolean {
  return text.toLowerCase() !== "none";
}

/** The choices that a knob with these settings has. */
export function choicesIn(lookup: Lookup): Choice[] {
  return CHOICES.filter(({ key, matches }) => isOn(lookup(key)) && (matches?.(lookup) ?? true));
}

/** The settings that turn on the outputs of this choice. */
export function outputKeysOf({ key, alsoNeeds = [] }: Choice): Key[] {
  return [key, ...alsoNeeds];
}
