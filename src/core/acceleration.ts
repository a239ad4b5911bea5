// Acceleration: the faster the knob turns, the more steps each detent counts for.
import { MS } from "./edge.ts";

/** Acceleration begins at SLOW detents a second, and reaches its maximum at FAST. */
const SLOW = 8, FAST = 40;
const SLOW_GAP = 1000 * MS / SLOW;

export interface Speed {
  /** The letter and the time of the last turn. */
  readonly event: string;
  readonly time: number;
  /** The gaps before the last three turns. With three, a single quick detent causes no jump. */
  readonly gaps: readonly [number, number, number];
}

export const AT_REST: Speed = { event: "", time: -Infinity, gaps: [SLOW_GAP, SLOW_GAP, SLOW_GAP] };

/** After a pause or a reversal, the speed builds up from rest again. */
export function speedAfter(before: Speed, event: string, time: number): Speed {
  const gap = time - before.time;
  const goesOn = event === before.event && gap < SLOW_GAP;
  return { event, time, gaps: goesOn ? [gap, before.gaps[0], before.gaps[1]] : AT_REST.gaps };
}

/** The steps for one detent: 1 at SLOW, rising linearly to `most` at FAST. */
export function stepsAt({ gaps }: Speed, most: number): number {
  const rate = 3000 * MS / (gaps[0] + gaps[1] + gaps[2]);
  return 1 + Math.round((most - 1) * Math.min(1, (rate - SLOW) / (FAST - SLOW)));
}
