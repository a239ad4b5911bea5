// Where detents have no state between them, as with one edge a detent, every bounce is a turn back
// and a turn forth. So a reversal soon after a turn waits, and is dropped if it is undone
// meanwhile.
import type { Gesture } from "./position.ts";

export interface ReversalFilter {
  /** How long after a turn a reversal may still be bounce. 0 lets every turn through. */
  readonly wait: number;
  readonly last: Gesture | null;
  readonly waiting: Gesture | null;
}

export function createReversalFilter(wait: number): ReversalFilter {
  return { wait, last: null, waiting: null };
}

export function removeBouncedTurns(
  filter: ReversalFilter,
  turns: Gesture[],
  now: number,
): [ReversalFilter, Gesture[]] {
  const { wait } = filter;
  if (wait === 0) return [filter, turns];
  let { last, waiting } = filter;
  const kept: Gesture[] = [];
  for (const turn of turns) {
    // Behind drop-outs a turn can be due soon after the one before, though its edge came far later.
    if (waiting && (waiting.due < turn.due || turn.time > last!.time + wait)) {
      kept.push(last = { ...waiting, due: Math.min(waiting.due, turn.due) });
      waiting = null;
    }
    if (waiting) {
      // Straight back again was bounce. A second step the same way proves the reversal.
      if (waiting.event === turn.event) kept.push({ ...waiting, due: turn.due }, last = turn);
      waiting = null;
    } else if (last && last.event !== turn.event && turn.time < last.time + wait) {
      waiting = { ...turn, due: Math.max(turn.due, last.due + wait) };
    } else kept.push(last = turn);
  }
  if (waiting && waiting.due < now) {
    kept.push(last = waiting);
    waiting = null;
  }
  return [{ wait, last, waiting }, kept];
}
