// Removes electrical spikes from every line: an edge waits a moment, and one that is undone
// meanwhile is dropped. What comes out is a batch like the one that went in.
import { type Batch, CLK, DT, type Edge, type Level, nextTime, PAUSE, SW, US } from "./edge.ts";

/** A shorter pulse is a spike. The longest spikes are about 60 µs. */
export const SPIKE: number = 80 * US;
/** So many quick edges on alternate lines are fast motion, because spikes make at most four. */
const MOTION = 6;

interface Waiting {
  readonly edge: Edge;
  /** How long it must last. 0 for an edge that only tells where a line starts. */
  readonly wait: number;
  /** When it may leave. Edges of one time leave together, so that no batch ends between them. */
  readonly until: number;
}

export interface SpikeFilter {
  readonly longest: number;
  readonly levels: readonly (Level | null)[];
  readonly waiting: readonly Waiting[];
  /** The last edge of CLK or DT, and how many quick edges on alternate lines led up to it. */
  readonly last: Edge | null;
  readonly run: number;
  /** The levels of a detent with four edges, if the knob has such, as in `Phase`. */
  readonly detent: number | null;
  /**
   * How many edges in a row came on alternate lines at a hand's pace, and the gap before the last.
   */
  readonly steady: number;
  readonly gap: number;
}

export function createSpikeFilter(longest: number, detent: number | null): SpikeFilter {
  return {
    longest,
    levels: [null, null, null],
    waiting: [],
    last: null,
    run: 0,
    detent,
    steady: 0,
    gap: 0,
  };
}

export function spikeDeadline(waiting: readonly Waiting[]): number {
  const first = waiting[0];
  if (!first) return Infinity;
  return (isJump(first, waiting[1]) ? waiting[1]! : first).until;
}

/** The order of two edges this close cannot be trusted, so both get the same time. */
function isJump(first: Waiting, second: Waiting | undefined): boolean {
  return second !== undefined && first.edge.line + second.edge.line === 1 &&
    4 * (second.edge.time - first.edge.time) < Math.min(first.wait, second.wait);
}

export function removeSpikes(state: SpikeFilter, batch: Batch): [SpikeFilter, Batch] {
  const { longest, detent } = state;
  const levels = state.levels.slice();
  const waiting = state.waiting.slice();
  let { last, run, steady, gap } = state;
  const edges: Edge[] = [];

  for (let i = 0; i < batch.edges.length; i++) {
    const edge = batch.edges[i]!;
    const { time, line, level } = edge;
    if (level === levels[line] || line > SW) continue;
    if (waiting.length > 0) release(waiting, time, edges);
    let wait = level === null || levels[line] === null ? 0 : longest;
    levels[line] = level;
    if (line !== SW) {
      const after = last && last.line !== line ? time - last.time : Infinity;
      run = after < longest ? run + 1 : 0;
      if (run >= MOTION) wait = Math.min(wait, Math.floor(after / 2));
      // After three steady steps the fourth is expected, and a spike in its place only makes the
      // event early. So the edge that completes such a detent does not wait.
      const isSteady = wait > 0 && after > longest && after < PAUSE;
      const completes = (levels[CLK]! << 1 | levels[DT]!) === detent;
      const isExpected = isSteady && steady >= 3 && after <= 2 * gap && completes;
      steady = isSteady ? steady + 1 : wait > 0 && time - last!.time >= PAUSE ? 1 : 0;
      gap = after;
      if (isExpected) wait = 0;
      last = edge;
    }

    // Usually no other edge comes during the wait, and then this one need not be queued.
    if (waiting.length === 0 && time + wait < nextTime(batch, i)) edges.push(edge);
    else queue(waiting, edge, wait);
  }

  release(waiting, batch.now, edges);
  const now = Math.min(batch.now, waiting[0]?.edge.time ?? Infinity);
  return [{ longest, levels, waiting, last, run, detent, steady, gap }, { edges, now }];
}

/** Queues an edge, unless it undoes one that still waits. Then both are dropped. */
function queue(waiting: Waiting[], edge: Edge, wait: number): void {
  const { time, line, level } = edge;
  let at = waiting.length - 1;
  while (at >= 0 && waiting[at]!.edge.line !== line) at--;
  if (at >= 0 && level !== null && time < waiting[at]!.edge.time + waiting[at]!.wait) {
    waiting.splice(at, 1);
    return;
  }
  const added = { edge, wait, until: time + wait };
  const last = waiting.at(-1);
  const sameTime = last && isJump(last, added) ? last.edge.time : time;
  for (at = waiting.length - 1; at >= 0 && waiting[at]!.edge.time === sameTime; at--) {
    if (waiting[at]!.until >= added.until) break;
    waiting[at] = { ...waiting[at]!, until: added.until };
  }
  waiting.push(added);
}

function release(waiting: Waiting[], now: number, edges: Edge[]): void {
  while (spikeDeadline(waiting) < now) {
    const first = waiting.shift()!;
    edges.push(first.edge);
    if (isJump(first, waiting[0])) {
      edges.push({ ...waiting.shift()!.edge, time: first.edge.time });
    }
  }
}
