// Edges of SW in; presses, holds and releases out. A level is believed once it has lasted.
import { type Batch, BOUNCE, type Level, MS, SW } from "./edge.ts";
import type { Gesture } from "./position.ts";

/** Longer than a pressed switch chatters, shorter than the gap in a double click. */
const RELEASE_WAIT = 16 * MS;

export interface Button {
  readonly pressedLevel: Level;
  readonly pressWait: number;
  readonly releaseWait: number;
  readonly holdTime: number;
  /** Whether the raw line shows a press (`null` if unknown), and since when. */
  readonly raw: boolean | null;
  readonly since: number;
  readonly pressed: boolean;
  /** False for a button that was found down: nobody saw that press, so it has no release. */
  readonly announced: boolean;
  readonly holdAt: number;
}

export function createButton(pressedLevel: Level, holdTime: number, wait?: number): Button {
  return {
    pressedLevel,
    pressWait: wait ?? BOUNCE,
    releaseWait: wait ?? RELEASE_WAIT,
    holdTime,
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

export function watchButton(state: Button, batch: Batch): [Button, Gesture[]] {
  const gestures: Gesture[] = [];
  let button = state;
  for (const { time, line, level } of batch.edges) {
    if (line !== SW) continue;
    const raw = level === null ? null : level === button.pressedLevel;
    if (raw === button.raw) continue;
    button = settle(button, time, gestures);
    // Found down, it is pressed without a word. Found up, a press that was announced still ends.
    const pressed = button.pressed || (button.raw === null && raw === true);
    button = { ...button, raw, since: time, pressed };
  }
  return [settle(button, batch.now, gestures), gestures];
}

function settle(button: Button, now: number, gestures: Gesture[]): Button {
  for (let due; (due = buttonDeadline(button)) < now;) {
    const time = button.since;
    if (button.raw === button.pressed) {
      gestures.push({ event: "H", time: button.holdAt, due });
      button = { ...button, holdAt: Infinity };
    } else if (button.raw) {
      gestures.push({ event: "C", time, due });
      const holdAt = Math.max(due, time + button.holdTime);
      button = { ...button, pressed: true, announced: true, holdAt };
    } else {
      if (button.announced) gestures.push({ event: "U", time, due });
      button = { ...button, pressed: false, announced: false, holdAt: Infinity };
    }
  }
  return button;
}
