// A phase is the levels of CLK and DT as one value. This file also counts the steps between phases.
//
//           ┌──── one cycle, clockwise ────┐
//     CLK   ‾‾‾‾‾‾‾‾‾‾‾‾\___________/‾‾‾‾‾‾‾‾     A closed contact reads low.
//     DT    ‾‾‾‾‾‾\___________/‾‾‾‾‾‾‾‾‾‾‾‾‾‾
//     levels   11    10    00    01    11
//     quarter   0     1     2     3     0
import { type Batch, DT, type Level } from "./edge.ts";

/** The levels of CLK and DT, in clockwise order. A state's index is its quarter of the cycle. */
export const STATES = ["11", "10", "00", "01"] as const;

export const BOTH_OPEN = 0b11;
export const BOTH_CLOSED = 0b00;

/** The levels of both lines from `time` on. `due` is when the decoder became sure of them. */
export interface Phase {
  readonly time: number;
  readonly due: number;
  /** CLK in bit 1 and DT in bit 0. */
  readonly levels: number;
  /**
   * True at the start and after lost edges, when the levels were read and not reached by a step.
   */
  readonly isResync: boolean;
}

/** The levels of CLK and DT, each `null` while it is unknown. */
export type Lines = readonly (Level | null)[];

const LEVELS_OF_QUARTER = STATES.map((state) => parseInt(state, 2));
const QUARTER_OF_LEVELS = [0b00, 0b01, 0b10, 0b11].map((one) => LEVELS_OF_QUARTER.indexOf(one));

export function quarterOf(levels: number): number {
  return QUARTER_OF_LEVELS[levels]!;
}

/**
 * 1 for a step clockwise, and -1 for a step back. If both lines changed at once (a jump), their
 * order is unknown. That counts as two steps in the direction `heading`, or as 0 without a heading.
 */
export function stepsBetween(from: number, to: number, heading = 0): number {
  const ahead = (quarterOf(to) - quarterOf(from)) & 3;
  return ahead === 3 ? -1 : ahead === 2 ? 2 * heading : ahead;
}

/**
 * The direction to assume if both lines next change at once. After a step, it is the same way.
 * After a jump, it is the other way, so that two jumps cancel.
 */
export function headingAfter(steps: number): number {
  return Math.abs(steps) === 2 ? -steps / 2 : steps;
}

/** The levels that are `steps` steps clockwise from `levels`. */
export function levelsAfter(levels: number, steps: number): number {
  return LEVELS_OF_QUARTER[quarterOf(levels) + steps & 3]!;
}

/** The bit of a line in `levels`. */
export function bitOf(line: number): number {
  return 0b10 >> line;
}

/** Turns edges into phases. Edges of both lines at the same time make a single phase, a jump. */
export function toPhases(before: Lines, { edges }: Batch): [Lines, Phase[]] {
  const lines = before.slice();
  const phases: Phase[] = [];
  let lastLine = -1, lastTime = NaN;
  for (const { time, line, level } of edges) {
    if (line > DT || level === lines[line]) continue;
    let isResync = lines[line] === null;
    lines[line] = level;
    if (lines[0] === null || lines[1] === null) continue;
    if (!isResync && line !== lastLine && time === lastTime) isResync = phases.pop()!.isResync;
    phases.push({ time, due: time, levels: lines[0]! << 1 | lines[1]!, isResync });
    lastLine = line;
    lastTime = time;
  }
  return [lines, phases];
}
