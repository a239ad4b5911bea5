// How the shaft would be moving if every edge were true.
//
// Bounce and chatter cross one edge again and again, which takes no motion. So the shaft makes
// progress only when it crosses another edge than the last, and turns back only when that progress
// changes direction:
//
//     levels    11  10  11  10  00  01  00  10  11
//     step        +   -   +   +   +   -   -   -
//     progress    +           +   +       -   -
//                                         ↑ the shaft has turned back
import { PAUSE } from "./edge.ts";
import { stepBetween } from "./phase.ts";

export interface Motion {
  /** The levels, and when they began. */
  levels: number;
  since: number;
  /** The direction of the last step and of the last progress: 1 is clockwise, and 0 is unknown. */
  step: number;
  heading: number;
  /** Whether both lines changed in the last step. */
  jumped: boolean;
  /** The steps in a row that went one way, and a number that changes with each such run. */
  run: number;
  runs: number;
  /** Whether the lines have paused since the last progress. */
  paused: boolean;
  /** The steps since the shaft turned back without a pause. `Infinity` after a pause. */
  sinceTurn: number;
  /** When it last turned back, and when it did so the two times before. */
  turns: readonly [number, number, number];
}

export function createMotion(levels: number, time: number): Motion {
  return {
    levels,
    since: time,
    step: 0,
    heading: 0,
    jumped: false,
    run: 0,
    runs: 0,
    paused: true,
    sinceTurn: Infinity,
    turns: [-Infinity, -Infinity, -Infinity],
  };
}

/** Moves `motion` on to these levels, and tells whether that was progress. */
export function move(motion: Motion, levels: number, time: number): boolean {
  const single = stepBetween(motion.levels, levels);
  // A jump goes on the way that the last step went, and a second jump undoes the first.
  const step = single || (motion.jumped ? -motion.step : motion.step);
  motion.jumped = single === 0;
  const isProgress = step === motion.step;
  if (time - motion.since > PAUSE) {
    motion.paused = true;
    motion.sinceTurn = Infinity;
  }
  motion.levels = levels;
  motion.since = time;
  motion.step = step;
  if (!isProgress) {
    motion.run = 1;
    motion.runs = (motion.runs + 1) & 0xfffffff;
    return false;
  }
  if (step === -motion.heading && !motion.paused) {
    motion.turns = [time, motion.turns[0], motion.turns[1]];
    motion.sinceTurn = 1;
  }
  motion.run++;
  motion.sinceTurn++;
  motion.heading = step;
  motion.paused = false;
  return true;
}
