// Settings that give an event's letter a meaning, as `R=VOLUMEUP` or `K=toggle`.
import { KNOB_LETTERS } from "../core/packet.ts";
import type { Kind } from "./values.ts";

/** Lower case is accepted, except that `r` and `l` are different events from `R` and `L`. */
export function letterOf(given: string): string | undefined {
  return [given, given.toUpperCase()].find((one) => one.length === 1 && KNOB_LETTERS.includes(one));
}

/** Splits an entry such as `R=VOLUMEUP`. */
export function entryOf(text: string): [letter: string, meaning: string] | undefined {
  const [, given = "", meaning] = text.match(/^(\w)\s*=([\w\s+:-]+)$/) ?? [];
  const letter = letterOf(given);
  return letter ? [letter, meaning!.trimStart()] : undefined;
}

export const A_LETTER = `one of the letters ${[...KNOB_LETTERS].join(" ")}`;

/** The keys output checks the names of the keys when it is loaded. */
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
  | { readonly does: "toggle" | "play" | "pause" | "stop" }
  /** `play:N`. `number` is N, so the first entry in the queue is 1. */
  | { readonly does: "preset"; readonly number: number }
  /** `by` is in tracks for a skip and in seconds for a seek. It is negative to go back. */
  | { readonly does: "skip" | "seek"; readonly by: number };

const SEEK_SECONDS = 5;

function actionOf(text: string): Action | undefined {
  if (text === "toggle" || text === "play" || text === "pause" || text === "stop") {
    return { does: text };
  }
  if (text === "next" || text === "previous") return { does: "skip", by: text === "next" ? 1 : -1 };
  const [, word, number = SEEK_SECONDS] =
    text.match(/^(play|forward|back)(?:\s*:\s*([1-9]\d{0,4}))?$/) ?? [];
  if (word === "play") return { does: "preset", number: +number };
  return word ? { does: "seek", by: word === "back" ? -number : +number } : undefined;
}

/** What an action does, in words for `status` and `setup`. */
export function wordsFor(action: Action): string {
  if (action.does === "toggle") return "play or pause";
  if (action.does === "preset") return `play entry ${action.number}`;
  if (!("by" in action)) return action.does;
  if (action.does === "skip") return action.by > 0 ? "next" : "previous";
  return `${Math.abs(action.by)} s ${action.by > 0 ? "forward" : "back"}`;
}

export const PLAYER_ACTIONS: Kind<Map<string, Action>> = {
  placeholder: "LETTER=ACTION,...",
  isList: true,
  allowed: `LETTER=ACTION pairs, separated by commas, with ${A_LETTER} (each once) and one of ` +
    "the actions toggle, play, pause, stop, play:N, next, previous, forward[:SECONDS] and back[:SECONDS]",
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
