// Turns a setting such as `R=VOLUMEUP,C=SHIFT+TAB` into the input events for each letter.
import { InputError, nearest } from "../errors.ts";
import { A_LETTER, entryOf } from "../settings/letters.ts";
import { KEY_CODES } from "../system/key_codes.ts";
import { EV_KEY, EV_REL, EV_SYN, type InputEvent } from "../system/uinput.ts";

const REL_HWHEEL = 6, REL_WHEEL = 8;
const WHEEL = new Map<string, InputEvent>([
  ["WHEELUP", [EV_REL, REL_WHEEL, 1]],
  ["WHEELDOWN", [EV_REL, REL_WHEEL, -1]],
  ["WHEELRIGHT", [EV_REL, REL_HWHEEL, 1]],
  ["WHEELLEFT", [EV_REL, REL_HWHEEL, -1]],
]);
/** The kernel has LEFTSHIFT and RIGHTSHIFT but no SHIFT. The plain name means the left key. */
const MODIFIERS = ["SHIFT", "CTRL", "ALT", "META"];
const SYNC: InputEvent = [EV_SYN, 0, 0];

/** The input events that press and release one key or combination, or move the wheel once. */
export type Stroke = readonly InputEvent[];

export function keyMapOf(entries: readonly string[]): Map<string, Stroke> {
  const map = new Map<string, Stroke>();
  // No error repeats the text, because a damaged line can have a password after the keys.
  for (const [i, entry] of entries.entries()) {
    const [letter, keys] = entryOf(entry) ?? [];
    if (!letter || !keys) {
      throw new InputError(`entry ${i + 1} of --keys must be LETTER=KEY, with ${A_LETTER}`);
    }
    if (map.has(letter)) {
      throw new InputError(
        `--keys gives ${letter} twice; to press keys together, join them with +`,
      );
    }
    map.set(letter, strokeOf(keys.split("+").map((name) => eventOf(name.trim(), letter))));
  }
  return map;
}

function eventOf(given: string, letter: string): InputEvent {
  const name = given.toUpperCase().replace(/^KEY_/, "");
  const code = KEY_CODES.get(MODIFIERS.includes(name) ? `LEFT${name}` : name);
  const event = code === undefined
    ? WHEEL.get(name.replace(/[_-]/, ""))
    : [EV_KEY, code, 1] as const;
  if (event) return event;
  const { word } = nearest(name, [...KEY_CODES.keys(), ...WHEEL.keys(), ...MODIFIERS]);
  throw new InputError(`--keys has an unknown key for ${letter}; did you mean ${word}?`);
}

/** The keys go down in order, and come up in reverse order. */
function strokeOf(events: InputEvent[]): Stroke {
  const releases = events.filter(([type]) => type === EV_KEY)
    .map(([type, code]): InputEvent => [type, code, 0]).reverse();
  return [...events, ...releases].flatMap((event) => [event, SYNC]);
}
