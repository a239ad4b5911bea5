// The words of a script, such as `3R click 500ms 2L`.
import { MS, SECOND } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";

const BUTTON_WORDS = ["click", "double", "hold", "press", "release"] as const;

/** What the hand does. */
export type Verb = "R" | "L" | typeof BUTTON_WORDS[number];

/** Times are in nanoseconds. A `speed` step sets the time from one detent to the next. */
export type Step =
  | { readonly does: Verb; readonly count: number }
  | { readonly does: "pause" | "speed"; readonly time: number }
  /** `NAME:` chooses the knob for the steps after it. */
  | { readonly does: "choose"; readonly name: string };

const MOVES = new Map<string, Verb>([
  ["r", "R"],
  ["right", "R"],
  ["l", "L"],
  ["left", "L"],
  ...BUTTON_WORDS.map((word) => [word, word] as const),
]);

const MAX_COUNT = 1_000_000;
/** A day. Times in nanoseconds stay exact for a hundred days. */
const MAX_PAUSE_SECONDS = 86_400;
/** In detents a second. The limit keeps the edges too far apart to look like electrical spikes. */
const MIN_SPEED = 0.01, MAX_SPEED = 1000;

/** A move with an optional count, as `3r` or `click`. */
const COUNT_AND_MOVE = /^(\d*)([a-z]+)$/;
/**
 * A pause or a speed, as `500ms`, `1.5s` or `40/s`. Each branch can match digits in only one way,
 * so a long word takes linear time.
 */
const NUMBER_AND_UNIT = /^(\d+|\d*\.\d+)(ms|s|\/s)$/;
const COMMENT = /#.*/g;
/** A comma between digits separates nothing, so that `1,5s` is an error and not a pause of 5 s. */
const WORD = /[\w-]+:|(?:\d,(?=\d)|[^\s,])+/g;

/** Throws an `InputError` that names the first wrong word. */
export function parseScript(text: string): Step[] {
  return (text.replace(COMMENT, "").match(WORD) ?? []).map(parseWord);
}

function parseWord(word: string): Step {
  function requireRange(value: number, min: number, max: number, unit: string): void {
    if (value >= min && value <= max) return;
    throw new InputError(`${quote(word)} is out of range: use ${min} to ${max} ${unit}`);
  }

  if (word.endsWith(":")) return { does: "choose", name: word.slice(0, -1) };

  const [, digits, name] = word.toLowerCase().match(COUNT_AND_MOVE) ?? [];
  const move = MOVES.get(name!);
  if (move) {
    const count = Number(digits || 1);
    requireRange(count, 0, MAX_COUNT, "times");
    return { does: move, count };
  }

  const [, number, unit] = word.toLowerCase().match(NUMBER_AND_UNIT) ?? [];
  if (unit === "/s") {
    requireRange(Number(number), MIN_SPEED, MAX_SPEED, "detents a second");
    return { does: "speed", time: Math.round(SECOND / Number(number)) };
  }
  if (unit) {
    const time = Math.round(Number(number) * (unit === "ms" ? MS : SECOND));
    requireRange(time / SECOND, 0, MAX_PAUSE_SECONDS, "seconds");
    return { does: "pause", time };
  }
  throw new InputError(
    `unknown word ${quote(word)}; use R, L, ${BUTTON_WORDS.join(", ")}, ` +
      "a count as in 3R, a pause such as 500ms, a speed such as 40/s, or a knob's NAME:",
  );
}
