// How many steps a detent is worth, from the speed of the turn.
import { MS } from "./edge.ts";

/** Detents a second at which acceleration begins, and at which it is full. */
const SLOW = 8, FAST = 40;
const SLOW_GAP = 1000 * MS / SLOW;

export interface Speed {
  /** The last turn. */
  readonly event: string;
  readonly time: number;
  /** The time before each of the last three turns. One quick snap alone is then no leap. */
  readonly gaps: readonly [number, number, number];
}

export const AT_REST: Speed = { event: "", time: -Infinity, gaps: [SLOW_GAP, SLOW_GAP, SLOW_GAP] };

/** After a pause or a reversal, the speed builds up from rest again. */
export function speedAfter(before: Speed, event: string, time: number): Speed {
  const gap = time - before.time;
  const goesOn = event === before.event && gap < SLOW_GAP;
  return { event, time, gaps: goesOn ? [gap, before.gaps[0], before.gaps[1]] : AT_REST.gaps };
}

/** From 1 to `most`, in a straight line between the two speeds. */
export function stepsAt({ gaps }: Speed, most: number): number {
  const rate = 3000 * MS / (gaps[0] + gaps[1] + gaps[2]);
  return 1 + Math.round((most - 1) * Math.min(1, (rate - SLOW) / (FAST - SLOW)));
}
