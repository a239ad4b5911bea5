// Removes electrical spikes from every line: an edge waits a moment, and one that is undone
// meanwhile never happened. What comes out is a batch like the one that went in.
import { type Batch, type Edge, type Level, nextTime, SW, US } from "./edge.ts";

/** Just over the longest spike, 60 µs. */
export const SPIKE: number = 80 * US;
/** So many quick edges that take turns between CLK and DT are motion: spikes make at most four. */
const MOTION = 6;

interface Waiting {
  readonly edge: Edge;
  /** 0 for an edge that only tells a level, which nothing undoes. */
  readonly hold: number;
}

export interface SpikeFilter {
  readonly longest: number;
  readonly levels: readonly (Level | null)[];
  readonly waiting: readonly Waiting[];
  /** The last edge of CLK or DT, and how many quick edges took turns up to it. */
  readonly last: Edge | null;
  readonly run: number;
}

export function createSpikeFilter(longest: number): SpikeFilter {
  return { longest, levels: [null, null, null], waiting: [], last: null, run: 0 };
}

export function spikeDeadline(waiting: readonly Waiting[]): number {
  const first = waiting[0];
  if (!first) return Infinity;
  const last = together(first, waiting[1]) ? waiting[1]! : first;
  return last.edge.time + last.hold;
}

/** Edges of CLK and DT this close have no order to trust, so they leave with one time. */
function together(first: Waiting, second: Waiting | undefined): boolean {
  return second !== undefined && first.edge.line + second.edge.line === 1 &&
    4 * (second.edge.time - first.edge.time) < Math.min(first.hold, second.hold);
}

export function removeSpikes(state: SpikeFilter, batch: Batch): [SpikeFilter, Batch] {
  const { longest } = state;
  const levels = state.levels.slice();
  const waiting = state.waiting.slice();
  let { last, run } = state;
  const edges: Edge[] = [];

  for (let i = 0; i < batch.edges.length; i++) {
    const edge = batch.edges[i]!;
    const { time, line, level } = edge;
    if (level === levels[line] || line > SW) continue;
    if (waiting.length > 0) release(waiting, time, edges);
    let hold = level === null || levels[line] === null ? 0 : longest;
    levels[line] = level;
    if (line !== SW) {
      run = last && last.line !== line && time - last.time < longest ? run + 1 : 0;
      if (run >= MOTION) hold = Math.min(hold, Math.floor((time - last!.time) / 2));
      last = edge;
    }

    // Most edges are alone for all their hold, and need not queue.
    if (waiting.length === 0 && time + hold < nextTime(batch, i)) {
      edges.push(edge);
      continue;
    }
    let at = waiting.length - 1;
    while (at >= 0 && waiting[at]!.edge.line !== line) at--;
    const undone = at >= 0 && level !== null && time < waiting[at]!.edge.time + waiting[at]!.hold;
    if (undone) waiting.splice(at, 1);
    else waiting.push({ edge, hold });
  }

  release(waiting, batch.now, edges);
  const now = Math.min(batch.now, waiting[0]?.edge.time ?? Infinity);
  return [{ longest, levels, waiting, last, run }, { edges, now }];
}

function release(waiting: Waiting[], now: number, edges: Edge[]): void {
  while (spikeDeadline(waiting) < now) {
    const first = waiting.shift()!;
    edges.push(first.edge);
    if (together(first, waiting[0])) {
      edges.push({ ...waiting.shift()!.edge, time: first.edge.time });
    }
  }
}
