// The result type of both models, and their source of random numbers.
import type { Edge } from "../src/core/edge.ts";

/** An event that really happened. */
export interface Truth {
  readonly event: string;
  /** The position after the event. By default, the sum of the turns so far. */
  readonly value?: number;
  /** The time of the clean edge that completed it, where that is known. */
  readonly time?: number;
}

export interface Synthetic {
  edges: Edge[];
  truth: Truth[];
}

export type Random = (from: number, to: number) => number;

/** A linear congruential generator: the same waveform from the same seed, anywhere. */
export function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return (from, to) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return from + (to - from) * state / 2 ** 32;
  };
}
