// Where detents touch, as with one edge a detent, each bounce or chatter of a contact would be a
// turn back and a turn forth. So there a step back waits until its line has been still for a
// moment. If the line returns meanwhile, neither step counts.
import { MS } from "./edge.ts";
import { type Phase, stepsBetween } from "./phase.ts";

/** No hand turns a detent back and then forth again in this time, so the wait loses no real turn. */
const STILL = 15 * MS;

export interface ChatterFilter {
  /** The last levels that were given out, and the step that led to them. */
  levels: number;
  step: number;
  waiting: Phase | null;
}

export const NO_CHATTER_YET: ChatterFilter = { levels: 0, step: 0, waiting: null };

/** No further phase can be earlier than `completeUntil`. */
export function removeChatter(
  before: ChatterFilter,
  phases: readonly Phase[],
  completeUntil: number,
): [ChatterFilter, Phase[]] {
  const filter = { ...before };
  const kept: Phase[] = [];
  function keep(phase: Phase, due: number): void {
    filter.step = stepsBetween(filter.levels, phase.levels);
    filter.levels = phase.levels;
    filter.waiting = null;
    kept.push({ ...phase, due: Math.max(due, phase.due) });
  }

  for (const phase of phases) {
    if (chatterDeadline(filter) < phase.time) keep(filter.waiting!, chatterDeadline(filter));
    const isStepBack = stepsBetween(filter.levels, phase.levels) * filter.step < 0;
    if (phase.isResync || (!isStepBack && phase.levels !== filter.levels)) {
      // The other line has moved too, which proves a step that waits.
      if (filter.waiting) keep(filter.waiting, phase.due);
      keep(phase, phase.due);
    } else if (isStepBack) {
      // A removed drop-out arrives as a second, equal phase. Keep the first one's time.
      filter.waiting = { ...filter.waiting ?? phase, due: phase.due };
    } else filter.waiting = null;
  }
  if (chatterDeadline(filter) < completeUntil) keep(filter.waiting!, chatterDeadline(filter));
  return [filter, kept];
}

export function chatterDeadline({ waiting }: ChatterFilter): number {
  return waiting ? waiting.time + STILL : Infinity;
}
