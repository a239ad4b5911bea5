// Measures how much the contacts bounce, and finds the debounce time that the button needs.
import { BOUNCE, type Edge, MS, SW } from "../core/edge.ts";
import { createPipeline, pass } from "../core/pipeline.ts";
import { SPIKE } from "../core/spikes.ts";

/** The shortest time for which a finger presses a button, or lets go of it. */
export const QUICKEST_FINGER = 40 * MS;

export interface ButtonBounce {
  /** The longest burst of bounce, in ns. */
  readonly longest: number;
  /** The debounce time that removes the false presses, if the default lets any through. */
  readonly debounceMs?: number;
}

/** The longest bounce of these lines, in ns. Each line's first edge only gives its level. */
export function longestBounce(edges: readonly Edge[], lines: readonly number[]): number {
  const started = new Set<number>();
  let [longest, burstStart, burstEdges] = [0, 0, 0];
  let last: Edge | undefined;
  for (const edge of edges) {
    if (!started.has(edge.line)) {
      started.add(edge.line);
      continue;
    }
    const continuesBurst = edge.line === last?.line && edge.time - last.time <= BOUNCE;
    if (!continuesBurst) [burstStart, burstEdges] = [edge.time, 0];
    last = edge;
    // An odd number of edges leaves the level changed, so the burst is a bounce and not a spike.
    if (++burstEdges % 2 === 1 && lines.includes(edge.line)) {
      longest = Math.max(longest, edge.time - burstStart);
    }
  }
  return longest;
}

/** `edges` are the button's first level and its changes. */
export function buttonBounceOf(edges: readonly Edge[], swActiveHigh?: boolean): ButtonBounce {
  const lengths = edges.slice(2).map(({ time }, i) => time - edges[i + 1]!.time);
  // A level counts as bounce if it is much shorter than this user's quicker presses.
  const byFinger = lengths.filter((length) => length >= QUICKEST_FINGER).sort((a, b) => a - b);
  const quickPress = byFinger[Math.floor(byFinger.length / 4)] ?? QUICKEST_FINGER;
  const limit = Math.min(QUICKEST_FINGER, quickPress / 4);

  let [longest, longestPulse, burst] = [0, 0, 0];
  for (const length of lengths) {
    burst = length < limit ? burst + length : 0;
    if (burst > SPIKE) longest = Math.max(longest, burst);
    if (length < limit) longestPulse = Math.max(longestPulse, length);
  }
  const debounceMs = Math.ceil(1.5 * longestPulse / MS);
  const batch = { edges: edges.map((edge) => ({ ...edge, line: SW })), now: Infinity };
  const presses = (buttonDebounceMs?: number) =>
    pass(createPipeline({ swActiveHigh, buttonDebounceMs }), batch).events.length;
  return presses(debounceMs) < presses() ? { longest, debounceMs } : { longest };
}
