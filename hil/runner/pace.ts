// Decides when the driver sets each edge, and how it catches up after a stall.
import { US } from "../../src/core/edge.ts";

/** Setting a line takes less than this, unless the thread is interrupted. */
const SETTING = 20 * US;
/** After a stall, gaps shrink only to 90%, because the daemon would miss edges set all at once. */
const CATCH_UP = 0.9;

export interface Player {
  now(): number;
  sleepUntil(time: number): void;
  set(edge: number): void;
}

/** Sets each edge at its time, and gives the times at which they were really set. */
export function pace(times: Float64Array, player: Player): Float64Array {
  const driven = new Float64Array(times.length);
  for (let i = 0; i < times.length; i++) {
    const earliest = i > 0 ? driven[i - 1]! + CATCH_UP * (times[i]! - times[i - 1]!) : 0;
    player.sleepUntil(Math.max(times[i]!, earliest));
    const before = player.now();
    player.set(i);
    // A garbage collection can run between reading the clock and setting the edge.
    driven[i] = Math.max(before, player.now() - SETTING);
  }
  return driven;
}
