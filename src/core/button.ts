// Turns the edges of SW into presses, holds and releases. A new level counts only after it has been
// stable for the debounce time.
import { type Batch, BOUNCE, type Level, MS, SW } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import type { Gesture } from "./position.ts";

/** Longer than a pressed switch chatters, and shorter than the gap in a double click. */
const RELEASE_WAIT = 16 * MS;
export const DEFAULT_HOLD_MS = 1000, DEFAULT_REPEAT_MS = 200;

export interface Button {
  readonly pressedLevel: Level;
  readonly pressWait: number;
  readonly releaseWait: number;
  /** The time from the press to the first `H`, and between repeats. `Infinity` turns each off. */
  readonly holdAfter: number;
  readonly repeatAfter: number;
  /** Whether the raw line shows a press (`null` if unknown), and since when. */
  readonly raw: boolean | null;
  readonly since: number;
  readonly pressed: boolean;
  /**
   * False if the button was already down at the start. No press was sent, so no release is sent.
   */
  readonly announced: boolean;
  /** When the next `H` is due. */
  readonly holdAt: number;
}

export function createButton(options: DecoderOptions): Button {
  const { buttonDebounceMs, holdMs = DEFAULT_HOLD_MS, repeatMs = DEFAULT_REPEAT_MS } = options;
  const repeats = options.buttonEvents?.includes("repeat");
  const wait = buttonDebounceMs && buttonDebounceMs * MS;
  return {
    pressedLevel: options.swActiveHigh ? 1 : 0,
    pressWait: wait ?? BOUNCE,
    releaseWait: wait ?? RELEASE_WAIT,
    holdAfter: repeats || options.buttonEvents?.includes("hold") ? holdMs * MS : Infinity,
    repeatAfter: repeats ? repeatMs * MS : Infinity,
    raw: null,
    since: 0,
    pressed: false,
    announced: false,
    holdAt: Infinity,
  };
}

export function buttonDeadline(button: Button): number {
  const { raw, since } = button;
  if (raw === null) return Infinity;
  if (raw === button.pressed) return Math.max(since, button.holdAt);
  return since + (raw ? button.pressWait : button.releaseWait);
}

/** The time of the earliest press, hold or release that is still undecided. */
export function buttonUndecidedSince({ raw, pressed, since }: Button): number {
  return raw === null || raw === pressed ? Infinity : since;
}

/** At the end of a recording, `batch.now` is `Infinity`, and a hold lasts only until `end`. */
export function watchButton(state: Button, batch: Batch, end?: number): [Button, Gesture[]] {
  const gestures: Gesture[] = [];
  let button = state;
  for (const { time, line, level } of batch.edges) {
    if (line !== SW) continue;
    const raw = level === null ? null : level === button.pressedLevel;
    if (raw === button.raw) continue;
    button = settle(button, time, time, gestures);
    // When the level was unknown before, a button that is down sends no press. A button that is up
    // still ends an earlier press.
    const pressed = button.pressed || (button.raw === null && raw === true);
    // Do not send holds for the time during which the level was unknown.
    const holdAt = button.raw === null ? Math.max(button.holdAt, time) : button.holdAt;
    button = { ...button, raw, since: time, pressed, holdAt };
  }
  // A recording with no end time sends one `H`, and does not repeat it.
  if (batch.now === Infinity && end === undefined) button = { ...button, repeatAfter: Infinity };
  return [settle(button, batch.now, end ?? batch.now, gestures), gestures];
}

function settle(button: Button, now: number, heldUntil: number, gestures: Gesture[]): Button {
  for (let due; (due = buttonDeadline(button)) < now;) {
    const time = button.since;
    if (button.raw === button.pressed) {
      if (button.holdAt > heldUntil) break;
      gestures.push({ event: "H", time: button.holdAt, due });
      button = { ...button, holdAt: button.holdAt + button.repeatAfter };
    } else if (button.raw) {
      gestures.push({ event: "C", time, due });
      const holdAt = Math.max(due, time + button.holdAfter);
      button = { ...button, pressed: true, announced: true, holdAt };
    } else {
      if (button.announced) gestures.push({ event: "U", time, due });
      button = { ...button, pressed: false, announced: false, holdAt: Infinity };
    }
  }
  return button;
}
