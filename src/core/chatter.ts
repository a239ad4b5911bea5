// The chatter filter, for knobs on which every edge is a detent. On those, each bounce of a contact
// would count as one turn back and one turn forward. So a step back is delayed until its line has
// been stable for a moment. If the line changes back in that time, neither step counts.
import { MS } from "./edge.ts";
import { type Phase, stepsBetween } from "./phase.ts";

/** Nobody turns one detent back and forward again this quickly, so the delay loses no real turn. */
const STILL = 15 * MS;

export interface ChatterFilter {
  /** The last levels that the filter passed on, and the step that led to them. */
  levels: number;
  step: number;
  waiting: Phase | null;
}

export const NO_CHATTER_YET: ChatterFilter = { levels: 0, step: 0, waiting: null };

/** The caller promises that no later call has a phase before `completeUntil`. */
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
      // The other line has moved too, which proves that the delayed step was real.
      if (filter.waiting) keep(filter.waiting, phase.due);
      keep(phase, phase.due);
    } else if (isStepBack) {
      // The drop-out filter replaces a drop-out with a phase that repeats the levels before it.
      // Such a repeat must not restart the wait.
      filter.waiting = { ...filter.waiting ?? phase, due: phase.due };
    } else filter.waiting = null;
  }
  if (chatterDeadline(filter) < completeUntil) keep(filter.waiting!, chatterDeadline(filter));
  return [filter, kept];
}

export function chatterDeadline({ waiting }: ChatterFilter): number {
  return waiting ? waiting.time + STILL : Infinity;
}
