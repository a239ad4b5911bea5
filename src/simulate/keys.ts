// What the keys mean when `simulate` runs at a terminal.
import type { Verb } from "./script.ts";

/**
 * `toggle` presses the button or releases it, and `next` goes to the next knob. `quit` waits for
 * earlier keys, and `stop` does not.
 */
export type KeyAction = Verb | "toggle" | "next" | "quit" | "stop";

export const KEY_HELP = [
  "Right or Up: turn clockwise     Left or Down: turn counter-clockwise",
  "Space: click     d: double click     h: long press",
  "p: keep the button down, until p again     q: quit",
];

const CTRL_C = "\x03", CTRL_D = "\x04";
const PLAIN_KEYS: Record<string, KeyAction> = {
  " ": "click",
  "\r": "click",
  d: "double",
  h: "hold",
  p: "toggle",
  "\t": "next",
  q: "quit",
  [CTRL_D]: "quit",
  [CTRL_C]: "stop",
};
/** By the last letter of the escape sequence: up, down, right and left. */
const ARROW_KEYS: Record<string, KeyAction> = { A: "R", B: "L", C: "R", D: "L" };

/** One key: an escape sequence, as `ESC [ C` for Right or `ESC O P` for F1, or else a character. */
// deno-lint-ignore no-control-regex
const KEY = /\x1b[[O][0-?]*[@-~]|[^]/g;
/** The start of an escape sequence at the end of the text, as `ESC [ 1 ;`. */
// deno-lint-ignore no-control-regex
const UNFINISHED_KEY = /\x1b(?:[[O][0-?]*)?$/;

/** Other keys are ignored. `rest` is the start of a key, and belongs before the next text. */
export function parseKeys(text: string): { actions: KeyAction[]; rest: string } {
  const rest = text.match(UNFINISHED_KEY)?.[0] ?? "";
  const keys = text.match(KEY) ?? [];
  const actions = keys.flatMap((key) =>
    (key.length > 1 ? ARROW_KEYS[key.at(-1)!] : PLAIN_KEYS[key.toLowerCase()]) ?? []
  );
  return { actions, rest };
}
