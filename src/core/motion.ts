// How the shaft would be moving if every edge were true.
//
// Bounce and chatter cross one edge again and again, which takes no motion. So the shaft has moved
// only when it crosses another edge than the last, and that move goes either onward or back:
//
//     levels    11   10   11   10   00   01   00   10   11
//     step         +    -    +    +    +    -    -    -
//     move                      onward onward   back onward
import { PAUSE } from "./edge.ts";
import { stepBetween } from "./phase.ts";
import { SPIKE } from "./spikes.ts";

export type Move = "none" | "onward" | "back";

export interface Motion {
  /** The levels, and when they began. */
  levels: number;
  since: number;
  /** The direction of the last step: 1 is clockwise, and 0 is unknown. */
  step: number;
  /** Whether both lines changed in it. */
  jumped: boolean;
  /** The clean steps in a row that went one way. */
  run: number;
  /** When the last move was, and its direction. After a pause any direction is onward. */
  movedAt: number;
  heading: number;
  /** Whether a move went back since the last pause. */
  turnedBack: boolean;
}

export function createMotion(levels: number, time: number): Motion {
  return {
    levels,
    since: time,
    step: 0,
    jumped: false,
    run: 0,
    movedAt: time,
    heading: 0,
    turnedBack: false,
  };
}

/** Takes `motion` on to these levels, and tells what kind of move that was. */
export function move(motion: Motion, levels: number, time: number): Move {
  const single = stepBetween(motion.levels, levels);
  // A jump goes on the way that the last step went, and a second jump undoes the first.
  const step = single || (motion.jumped ? -motion.step : motion.step);
  const hasMoved = step === motion.step;
  const still = time - motion.since;
  if (still > PAUSE) {
    motion.heading = 0;
    motion.turnedBack = false;
  }
  motion.run = hasMoved && single !== 0 && still >= SPIKE ? motion.run + 1 : 1;
  motion.levels = levels;
  motion.since = time;
  motion.step = step;
  motion.jumped = single === 0;
  if (!hasMoved) return "none";

  const isBack = step * motion.heading < 0;
  motion.movedAt = time;
  motion.heading = step;
  motion.turnedBack ||= isBack;
  return isBack ? "back" : "onward";
}
