// How the shaft would be moving if every edge were real.
//
// Bounce and chatter cross the same edge again and again, without the shaft moving. So a step
// counts as a move only if it crosses a different edge than the last step did. A move is "onward"
// if it goes the same way as the previous move, or else "back":
//
//     levels    11   10   11   10   00   01   00   10   11
//     step         +    -    +    +    +    -    -    -
//     move                      onward onward   back onward
import { headingAfter, stepsBetween } from "./phase.ts";

export interface Motion {
  /** The levels, when they began, and the steps that led to them: 2 or -2 for a jump. */
  readonly levels: number;
  readonly since: number;
  readonly steps: number;
  readonly move: "none" | "onward" | "back";
  /** How many single steps in a row went the same way. */
  readonly stepsOneWay: number;
  /** When the last move was, and its direction: 1 is clockwise. */
  readonly movedAt: number;
  readonly direction: number;
}

export function createMotion(levels: number, since: number): Motion {
  return { levels, since, steps: 0, move: "none", stepsOneWay: 0, movedAt: since, direction: 0 };
}

export function motionAfter(before: Motion, levels: number, since: number): Motion {
  const steps = stepsBetween(before.levels, levels, headingAfter(before.steps));
  if (steps * before.steps <= 0) {
    return { ...before, levels, since, steps, move: "none", stepsOneWay: 1 };
  }
  const move = steps * before.direction < 0 ? "back" : "onward";
  const stepsOneWay = Math.abs(steps) === 1 ? before.stepsOneWay + 1 : 1;
  return { levels, since, steps, move, stepsOneWay, movedAt: since, direction: Math.sign(steps) };
}
