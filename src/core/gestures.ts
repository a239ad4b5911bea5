// What turns and the button mean together: clicks, turns with the button down, and slips.
//
//   | The button is | A press            | A turn                       | A release        |
//   | ------------- | ------------------ | ---------------------------- | ---------------- |
//   | up            | C; → down          | R or L                       |                  |
//   |               | too soon → ignored |                              |                  |
//   | down          |                    | as `pressedTurns`; → turned  | U, and K or D    |
//   | turned        |                    | as `pressedTurns`            | U                |
//   | ignored       |                    | R or L                       | nothing; → up    |
//
// A turn is known sooner after its edge than a press or a release is. So gestures wait here until
// nothing earlier can still come, and are then taken in the order in which the hand made them.
import { DEFAULT_HOLD_MS } from "./button.ts";
import { MS } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import type { Gesture } from "./position.ts";

export const DEFAULT_DOUBLE_MS = 300;

export interface Hand {
  readonly pressedTurns: NonNullable<DecoderOptions["pressedTurns"]>;
  readonly guard: number;
  /** A press that lasts longer than this is no click. */
  readonly longPress: number;
  /** How long a click waits for a second one. `null` if double clicks are not wanted. */
  readonly doubleWait: number | null;
  waiting: Gesture[];
  button: "up" | "down" | "turned" | "ignored";
  /** The times of the last turn, and of the last press or release, that were not ignored. */
  turnedAt: number;
  buttonAt: number;
  /** When the click that waits for a second one becomes a single click. */
  clickAt: number;
}

/** `null` if no option needs this stage, so that no turn waits for the button. */
export function createHand(options: DecoderOptions): Hand | null {
  const { pressedTurns = "count", guardMs = 0, buttonEvents = [] } = options;
  const { holdMs = DEFAULT_HOLD_MS, doubleMs = DEFAULT_DOUBLE_MS } = options;
  const double = buttonEvents.includes("double");
  if (pressedTurns === "count" && guardMs === 0 && !double && !buttonEvents.includes("click")) {
    return null;
  }
  return {
    pressedTurns,
    guard: guardMs * MS,
    longPress: holdMs * MS,
    doubleWait: double ? doubleMs * MS : null,
    waiting: [],
    button: "up",
    turnedAt: -Infinity,
    buttonAt: -Infinity,
    clickAt: Infinity,
  };
}

/**
 * When a click that waits for a second one is sent alone. While the button is down again, that is
 * when the second press has become too long to be a click.
 */
export function clickDeadline({ button, buttonAt, clickAt, longPress }: Hand): number {
  return button === "down" && clickAt < Infinity ? buttonAt + longPress : clickAt;
}

/** No further gesture can be earlier than `completeUntil`. */
export function interpret(
  before: Hand,
  gestures: Gesture[],
  completeUntil: number,
): [Hand, Gesture[]] {
  const isButton = ({ event }: Gesture) => Number(event !== "R" && event !== "L");
  const waiting = before.waiting.concat(gestures)
    .sort((a, b) => a.time - b.time || isButton(a) - isButton(b));
  const hand = { ...before, waiting: waiting.filter(({ time }) => time >= completeUntil) };
  const meant: Gesture[] = [];
  for (const gesture of waiting.filter(({ time }) => time < completeUntil)) {
    if (clickDeadline(hand) <= gesture.time) singleClick(hand, clickDeadline(hand), meant);
    if (gesture.event === "C") press(hand, gesture, meant);
    else if (gesture.event === "U") release(hand, gesture, meant);
    else if (gesture.event !== "H") turn(hand, gesture, meant);
    else if (
      hand.button === "down" || (hand.button === "turned" && hand.pressedTurns === "count")
    ) {
      meant.push(gesture);
    }
  }
  if (clickDeadline(hand) < completeUntil) singleClick(hand, clickDeadline(hand), meant);
  return [hand, meant];
}

function press(hand: Hand, gesture: Gesture, meant: Gesture[]): void {
  hand.button = gesture.time - hand.turnedAt < hand.guard ? "ignored" : "down";
  if (hand.button === "ignored") return;
  hand.buttonAt = gesture.time;
  meant.push(gesture);
}

function release(hand: Hand, gesture: Gesture, meant: Gesture[]): void {
  const { button, buttonAt } = hand;
  hand.button = "up";
  if (button === "ignored") return;
  hand.buttonAt = gesture.time;
  meant.push(gesture);
  if (button === "turned" || gesture.time - buttonAt > hand.longPress) return;
  if (hand.doubleWait === null) meant.push({ ...gesture, event: "K" });
  else if (hand.clickAt === Infinity) hand.clickAt = gesture.time + hand.doubleWait;
  else {
    hand.clickAt = Infinity;
    meant.push({ ...gesture, event: "D" });
  }
}

function turn(hand: Hand, gesture: Gesture, meant: Gesture[]): void {
  if (gesture.time - hand.buttonAt < hand.guard) return;
  const isPressed = hand.button === "down" || hand.button === "turned";
  // No double click has a turn in it, so a click that waits was a single one, and comes first.
  if (hand.clickAt < Infinity) singleClick(hand, gesture.time, meant);
  if (isPressed) {
    hand.button = "turned";
    if (hand.pressedTurns === "ignore") return;
  }
  hand.turnedAt = gesture.time;
  const isApart = isPressed && hand.pressedTurns === "apart";
  meant.push(isApart ? { ...gesture, event: gesture.event === "R" ? "r" : "l" } : gesture);
}

function singleClick(hand: Hand, time: number, meant: Gesture[]): void {
  hand.clickAt = Infinity;
  meant.push({ event: "K", time, due: time });
}
