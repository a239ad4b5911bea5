// Settings that give an event's letter a meaning, as `R=VOLUMEUP` or `K=toggle`.
import { BUTTON_EVENTS } from "../core/options.ts";
import { lettersOf } from "../core/pipeline.ts";
import type { Key, Settings } from "./table.ts";
import type { Kind } from "./values.ts";

const LETTERS = "RLrlCUHKD";

/** `r` and `l` are letters of their own, and the others may be in either case. */
export function letterOf(given: string): string | undefined {
  return [given, given.toUpperCase()].find((one) => one.length === 1 && LETTERS.includes(one));
}

/** The letter and the meaning of one entry, if it has that form. */
export function entryOf(text: string): [letter: string, meaning: string] | undefined {
  const [, given = "", meaning] = text.match(/^(\w)\s*=\s*([\w\s+:-]+)$/) ?? [];
  const letter = letterOf(given);
  return letter ? [letter, meaning!] : undefined;
}

export const A_LETTER = `a letter of ${[...LETTERS].join(" ")}`;

/** The names of the keys are checked when that output is loaded. */
export const KEY_ENTRY: Kind<string> = {
  allowed: `LETTER=KEY, with ${A_LETTER}`,
  read: (text) => entryOf(text) && text,
};

export const MUTE_LETTER: Kind<string> = {
  placeholder: "LETTER|none",
  hasNone: true,
  allowed: "one of C U H K D r l, or none",
  read: (text) => /^none$/i.test(text) ? "none" : /^[RL]$/.test(text) ? undefined : letterOf(text),
};

export type Action =
  | { readonly does: "toggle" | "stop" }
  /** It goes so many tracks, or seconds, on. */
  | { readonly does: "skip" | "seek"; readonly by: number };

const SEEK_SECONDS = 5;

function actionOf(text: string): Action | undefined {
  if (text === "toggle" || text === "stop") return { does: text };
  if (text === "next" || text === "previous") return { does: "skip", by: text === "next" ? 1 : -1 };
  const [, way, seconds = SEEK_SECONDS] =
    text.match(/^(forward|back)(?:\s*:\s*([1-9]\d{0,4}))?$/) ?? [];
  return way ? { does: "seek", by: way === "back" ? -seconds : +seconds } : undefined;
}

export const PLAYER_ACTIONS: Kind<Map<string, Action>> = {
  placeholder: "LETTER=ACTION,...",
  isList: true,
  allowed: `LETTER=ACTION, with commas between several. Each has ${A_LETTER}, once, and one of ` +
    "toggle, stop, next, previous, forward[:SECONDS] and back[:SECONDS]",
  read(text) {
    const actions = new Map<string, Action>();
    for (const entry of text.split(",").map((one) => entryOf(one.trim()))) {
      const action = entry && actionOf(entry[1].toLowerCase());
      if (!action || actions.has(entry[0])) return undefined;
      actions.set(entry[0], action);
    }
    return actions;
  },
};

/** The setting that the knob lacks to send this letter, and the value that it needs. */
export function lackFor(letter: string, settings: Settings): [Key, string] | undefined {
  const isTurn = /[RL]/i.test(letter);
  if (isTurn && settings.clkGpioPin === "none") return ["clkGpioPin", "a pin"];
  if (!/[RL]/.test(letter) && settings.swGpioPin === "none") return ["swGpioPin", "a pin"];
  if (lettersOf(settings).includes(letter)) return undefined;
  if (isTurn) return ["pressedTurns", "apart"];
  const event = BUTTON_EVENTS.find((one) => lettersOf({ buttonEvents: [one] }).includes(letter));
  return ["buttonEvents", [...settings.buttonEvents, event].join()];
}
