// Removes electrical spikes from every line. Each edge is delayed for as long as a spike can last.
// If its line changes back in that time, both edges are dropped.
//
// The output is an ordinary batch, so later stages need not know about the delay.
import { type Batch, type Edge, type Level, SW, US } from "./edge.ts";

/** A shorter pulse is a spike. The longest real spikes are about 60 µs. */
export const SPIKE: number = 80 * US;
/**
 * Two overlapping spikes make four edges that alternate between CLK and DT. Six are real motion.
 */
const QUICK_EDGES_OF_MOTION = 6;

interface Waiting {
  readonly edge: Edge;
  /** False for an edge that only gives an initial level, or says that edges were lost. */
  readonly isChange: boolean;
}

export interface SpikeFilter {
  /** The usual delay of an edge, and the current delay, which is shorter in fast motion. */
  readonly usualWait: number;
  wait: number;
  levels: (Level | null)[];
  waiting: Waiting[];
  /** The last edge of CLK or DT. */
  last: Edge | null;
  quickEdgesInARow: number;
}

export function createSpikeFilter(wait: number): SpikeFilter {
  const levels = [null, null, null];
  return { usualWait: wait, wait, levels, waiting: [], last: null, quickEdgesInARow: 0 };
}

export function removeSpikes(before: SpikeFilter, batch: Batch): [SpikeFilter, Batch] {
  const filter = { ...before, levels: before.levels.slice(), waiting: before.waiting.slice() };
  const edges: Edge[] = [];
  for (const edge of batch.edges) {
    if (edge.level === filter.levels[edge.line] || edge.line > SW) continue;
    release(filter, edge.time, edges);
    if (edge.line !== SW) followSpeed(filter, edge);
    take(filter, edge);
  }
  release(filter, batch.now, edges);
  return [filter, { edges, now: filter.waiting[0]?.edge.time ?? batch.now }];
}

export function spikeDeadline(filter: SpikeFilter): number {
  const count = countTogether(filter);
  return count === 0 ? Infinity : filter.waiting[count - 1]!.edge.time + filter.wait;
}

/**
 * How many of the first waiting edges are released together, all with the first one's time. The
 * kernel may report edges that are this close in the wrong order, so they count as simultaneous.
 */
function countTogether({ waiting, wait }: SpikeFilter): number {
  let count = 0;
  while (count < waiting.length && waiting[count]!.edge.time <= waiting[0]!.edge.time + wait / 4) {
    count++;
  }
  return count;
}

/**
 * Shortens the delay for a motor or an optical sensor, whose real pulses are as short as spikes.
 */
function followSpeed(filter: SpikeFilter, edge: Edge): void {
  const { last, usualWait } = filter;
  const gap = last && last.line !== edge.line ? edge.time - last.time : Infinity;
  filter.quickEdgesInARow = gap < usualWait ? filter.quickEdgesInARow + 1 : 0;
  filter.wait = filter.quickEdgesInARow < QUICK_EDGES_OF_MOTION ? usualWait : Math.floor(gap / 2);
  filter.last = edge;
}

function take({ levels, waiting }: SpikeFilter, edge: Edge): void {
  const { line, level } = edge;
  const isChange = level !== null && levels[line] !== null;
  levels[line] = level;
  const earlier = waiting.findLast((one) => one.edge.line === line);
  if (isChange && earlier?.isChange) waiting.splice(waiting.indexOf(earlier), 1);
  else waiting.push({ edge, isChange });
}

function release(filter: SpikeFilter, now: number, edges: Edge[]): void {
  while (spikeDeadline(filter) < now) {
    const { time } = filter.waiting[0]!.edge;
    for (let left = countTogether(filter); left > 0; left--) {
      const { edge } = filter.waiting.shift()!;
      edges.push(edge.time === time ? edge : { ...edge, time });
    }
  }
}
