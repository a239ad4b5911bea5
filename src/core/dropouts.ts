// Removes drop-outs. A drop-out is a moment in which dirt opens a contact that should be closed.
//
// While the contacts seem sound (see wear.ts), each phase is passed on at once. Otherwise a phase
// is delayed for as long as a drop-out can last, because the next edges show whether it was real.
// If the contacts count as worn by then, the phase gets the levels of the shaft's most likely path
// (see paths.ts).
import { MS } from "./edge.ts";
import { likeliestLevels, LONGEST_DROP_OUT, REMEMBERED } from "./paths.ts";
import { BOTH_CLOSED, type Phase } from "./phase.ts";
import { createWear, watchWear, type Wear } from "./wear.ts";

/** Steps that are further apart than this are not one spin. */
const SLOWEST_STEP = 500 * MS;

export interface DropOutFilter {
  wear: Wear;
  waiting: Phase[];
  /** The time of the last edge or decision. Nothing can be due before it. */
  now: number;
  /** The longest drop-out that was removed, for the doctor. */
  longest: number;
}

export function createDropOutFilter(isWorn: boolean): DropOutFilter {
  return { wear: createWear(0, 0, isWorn), waiting: [], now: -Infinity, longest: 0 };
}

/** Every phase comes out again, but a drop-out comes out with the levels from before it. */
export function removeDropOuts(
  before: DropOutFilter,
  phases: readonly Phase[],
  now: number,
): [DropOutFilter, Phase[]] {
  const filter = { ...before, wear: { ...before.wear }, waiting: before.waiting.slice() };
  const decided: Phase[] = [];
  for (const phase of phases) {
    release(filter, phase.time, decided);
    filter.now = phase.time;
    // Lost edges would look like wear, so start again with sound contacts.
    if (phase.isResync) filter.wear = createWear(phase.levels, phase.time, filter.wear.isKnown);
    else watchWear(filter.wear, phase.levels, phase.time);
    filter.waiting.push(phase);
  }
  release(filter, now, decided);
  return [filter, decided];
}

/** The time after which the first waiting phase is decided. */
export function dropOutDeadline(filter: DropOutFilter): number {
  const { wear, waiting, now } = filter;
  if (waiting.length === 0) return Infinity;
  const { time, levels } = waiting[0]!;
  if (wear.condition === "sound" || levels === BOTH_CLOSED || waiting.length >= REMEMBERED) {
    return now;
  }
  const due = Math.max(now, time + LONGEST_DROP_OUT);

  // The start of a fast spin looks like drop-outs. So a correction is put off for as long as all
  // the waiting steps go one way. If they become a spin, the contacts count as sound and every step
  // is kept.
  const mayBeSpin = wear.motion.stepsOneWay >= waiting.length;
  if (!mayBeSpin || correctedLevels(filter, due) === levels) return due;
  return Math.max(due, wear.motion.since + SLOWEST_STEP);
}

/** The levels that the first waiting phase gets, if it is decided at `due`. */
function correctedLevels({ wear, waiting }: DropOutFilter, due: number): number {
  if (wear.condition !== "worn") return waiting[0]!.levels;
  return likeliestLevels(wear.paths!, waiting.length - 1, due);
}

function release(filter: DropOutFilter, now: number, decided: Phase[]): void {
  for (let due; (due = dropOutDeadline(filter)) < now; filter.now = due) {
    const levels = correctedLevels(filter, due);
    const { time, levels: shown, isResync } = filter.waiting.shift()!;
    if (levels !== shown) filter.longest = Math.max(filter.longest, filter.waiting[0]!.time - time);
    decided.push({ time, due, levels, isResync });
  }
}
