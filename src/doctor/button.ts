// How much a button bounces, and the debounce time that it needs.
import { type Edge, MS, SW } from "../core/edge.ts";
import { createPipeline, pass } from "../core/pipeline.ts";
import { SPIKE } from "../core/spikes.ts";

/** A finger can press, or let go, for as little as this. */
const QUICKEST_FINGER = 40 * MS;

export interface ButtonBounce {
  /** The longest burst of bounce, in ns. */
  readonly longest: number;
  /** What mends the false presses, if the default debounce lets any through. */
  readonly debounceMs?: number;
}

/** `edges` are one line's first level and its changes. */
export function bounceOf(edges: readonly Edge[], swActiveHigh: boolean): ButtonBounce {
  const lengths = edges.slice(2).map(({ time }, i) => time - edges[i + 1]!.time);
  const slow = lengths.filter((length) => length >= QUICKEST_FINGER).sort((a, b) => a - b);
  // Someone who presses quickly throughout has real presses that are shorter still.
  const limit = Math.min(QUICKEST_FINGER, (slow[slow.length >> 2] ?? QUICKEST_FINGER) / 4);

  let [longest, longestLevel, burst] = [0, 0, 0];
  for (const length of lengths) {
    burst = length < limit ? burst + length : 0;
    if (burst > SPIKE) longest = Math.max(longest, burst);
    if (length < limit) longestLevel = Math.max(longestLevel, length);
  }
  const debounceMs = Math.ceil(1.5 * longestLevel / MS);
  const batch = { edges: edges.map((edge) => ({ ...edge, line: SW })), now: Infinity };
  const presses = (buttonDebounceMs?: number) =>
    pass(createPipeline({ swActiveHigh, buttonDebounceMs }), batch).events.length;
  return presses(debounceMs) < presses() ? { longest, debounceMs } : { longest };
}
