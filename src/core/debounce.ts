// The fixed debounce, which `--debounce-ms` selects in place of the drop-out filter. A contact
// counts as open only after it has been open for the set time. A contact that closes counts at
// once.
import { BOTH_OPEN, type Phase } from "./phase.ts";

export interface Debounce {
  readonly wait: number;
  /** The undecided phases, starting with the oldest one in which a contact opened. */
  waiting: Phase[];
  /** The last levels that the filter passed on, and the time of the last edge or decision. */
  levels: number;
  now: number;
}

export function createDebounce(wait: number): Debounce {
  return { wait, waiting: [], levels: 0, now: -Infinity };
}

export function debounce(
  before: Debounce,
  phases: readonly Phase[],
  now: number,
): [Debounce, Phase[]] {
  const filter = { ...before, waiting: before.waiting.slice() };
  const decided: Phase[] = [];
  for (const phase of phases) {
    release(filter, phase.time, decided);
    filter.now = phase.time;
    filter.waiting.push(phase);
  }
  release(filter, now, decided);
  return [filter, decided];
}

export function debounceDeadline({ wait, waiting: [first], levels, now }: Debounce): number {
  if (!first) return Infinity;
  const opensContact = (first.levels & ~levels) !== 0;
  return opensContact ? Math.max(now, first.time + wait) : now;
}

function release(filter: Debounce, now: number, decided: Phase[]): void {
  for (let due; (due = debounceDeadline(filter)) < now; filter.now = due) {
    const stayedOpen = filter.waiting.reduce((open, { levels }) => open & levels, BOTH_OPEN);
    const { time, levels, isResync } = filter.waiting.shift()!;
    filter.levels = isResync ? levels : levels & (filter.levels | stayedOpen);
    decided.push({ time, due, levels: filter.levels, isResync });
  }
}
