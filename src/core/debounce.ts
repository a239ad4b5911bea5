// The fixed debounce, which a setting can choose in place of the drop-out filter. A contact counts
// as open only once it has been open for a set time. A contact that closes is believed at once.
import { BOTH_OPEN, type Phase } from "./phase.ts";

export interface Debounce {
  readonly wait: number;
  /** The phases from the oldest open that is still undecided. */
  waiting: Phase[];
  /** The last levels that were given out, and the time of the last edge or decision. */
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
  return first.levels & ~levels ? Math.max(now, first.time + wait) : now;
}

function release(filter: Debounce, now: number, decided: Phase[]): void {
  for (let due; (due = debounceDeadline(filter)) < now; filter.now = due) {
    const stayedOpen = filter.waiting.reduce((open, { levels }) => open & levels, BOTH_OPEN);
    const { time, levels, isResync } = filter.waiting.shift()!;
    filter.levels = isResync ? levels : levels & (filter.levels | stayedOpen);
    decided.push({ time, due, levels: filter.levels, isResync });
  }
}
