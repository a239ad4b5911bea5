// Combines turns and the button into clicks, double clicks and turns with the button down. It also
// ignores accidental turns and presses (`guardMs`).
//
//   | The button is | A press            | A turn                       | A release        |
//   | ------------- | ------------------ | ---------------------------- | ---------------- |
//   | up            | C; → down          | R or L                       |                  |
//   |               | too soon → ignored |                              |                  |
//   | down          |                    | as `pressedTurns`; → turned  | U, and K or D    |
//   | turned        |                    | as `pressedTurns`            | U                |
//   | ignored       |                    | R or L                       | nothing; → up    |
//
// A turn is decided sooner after its edge than a press or a release is. So each gesture waits here
// until no earlier one can still arrive, and gestures are handled in the order in which the user
// made them.
import { DEFAULT_HOLD_MS } from "./button.ts";
import { MS } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import type { Gesture } from "./position.ts";

export const DEFAULT_DOUBLE_MS = 300;

export interface Interpreter {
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

/** Returns `null` if no option needs this stage, so that turns never wait for the button. */
export function createInterpreter(options: DecoderOptions): Interpreter | null {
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
 * The time at which a click stops waiting for a second click and is sent as a single one. If the
 * button is down again, this is when the second press becomes too long to be a click.
 */
export function clickDeadline({ button, buttonAt, clickAt, longPress }: Interpreter): number {
  return button === "down" && clickAt < Infinity ? buttonAt + longPress : clickAt;
}

/** The caller promises that no later call has a gesture before `completeUntil`. */
export function interpret(
  before: Interpreter,
  gestures: Gesture[],
  completeUntil: number,
): [Interpreter, Gesture[]] {
  const isButton = ({ event }: Gesture) => Number(event !== "R" && event !== "L");
  const waiting = before.waiting.concat(gestures)
    .sort((a, b) => a.time - b.time || isButton(a) - isButton(b));
  const state = { ...before, waiting: waiting.filter(({ time }) => time >= completeUntil) };
  const decided: Gesture[] = [];
  for (const gesture of waiting.filter(({ time }) => time < completeUntil)) {
    if (clickDeadline(state) <= gesture.time) singleClick(state, clickDeadline(state), decided);
    if (gesture.event === "C") press(state, gesture, decided);
    else if (gesture.event === "U") release(state, gesture, decided);
    else if (gesture.event !== "H") turn(state, gesture, decided);
    else if (allowsHold(state)) decided.push(gesture);
  }
  if (clickDeadline(state) < completeUntil) singleClick(state, clickDeadline(state), decided);
  return [state, decided];
}

/** A turn with the button down cancels the hold, unless such turns count as ordinary ones. */
function allowsHold({ button, pressedTurns }: Interpreter): boolean {
  return button === "down" || (button === "turned" && pressedTurns === "count");
}

function press(state: Interpreter, gesture: Gesture, decided: Gesture[]): void {
  state.button = gesture.time - state.turnedAt < state.guard ? "ignored" : "down";
  if (state.button === "ignored") return;
  state.buttonAt = gesture.time;
  decided.push(gesture);
}

function release(state: Interpreter, gesture: Gesture, decided: Gesture[]): void {
  const { button, buttonAt } = state;
  state.button = "up";
  if (button === "ignored") return;
  state.buttonAt = gesture.time;
  decided.push(gesture);
  if (button === "turned" || gesture.time - buttonAt > state.longPress) return;
  if (state.doubleWait === null) decided.push({ ...gesture, event: "K" });
  else if (state.clickAt === Infinity) state.clickAt = gesture.time + state.doubleWait;
  else {
    state.clickAt = Infinity;
    decided.push({ ...gesture, event: "D" });
  }
}

function turn(state: Interpreter, gesture: Gesture, decided: Gesture[]): void {
  if (gesture.time - state.buttonAt < state.guard) return;
  const isPressed = state.button === "down" || state.button === "turned";
  // A turn rules out a double click, so a waiting click is sent first, as a single click.
  if (state.clickAt < Infinity) singleClick(state, gesture.time, decided);
  if (isPressed) {
    state.button = "turned";
    if (state.pressedTurns === "ignore") return;
  }
  state.turnedAt = gesture.time;
  const isApart = isPressed && state.pressedTurns === "apart";
  decided.push(isApart ? { ...gesture, event: gesture.event === "R" ? "r" : "l" } : gesture);
}

function singleClick(state: Interpreter, time: number, decided: Gesture[]): void {
  state.clickAt = Infinity;
  decided.push({ event: "K", time, due: time });
}
