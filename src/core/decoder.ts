// The decoder's public API. It takes edges and the time, and returns events and the next deadline.
import type { Batch } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import { createPipeline, deadlineOf, drain, pass, type Pipeline } from "./pipeline.ts";
import type { KnobEvent } from "./position.ts";

/** The decoder's state: an immutable value whose content is private. */
export interface Decoder {
  /** Private. Its shape can change in any release. */
  readonly internal: unknown;
}

/** The result of one call of {@linkcode decode}. */
export interface Decoded {
  /** The state to pass to the next call. */
  readonly decoder: Decoder;
  /** The events that became certain in this call. */
  readonly events: KnobEvent[];
  /** Call again with `now` at `deadline + 1` or later, even with no edge. `Infinity` when idle. */
  readonly deadline: number;
}

/**
 * A decoder that has seen nothing yet.
 *
 * @throws {RangeError} If an option is out of range or contradicts another.
 */
export function createDecoder(options: DecoderOptions = {}): Decoder {
  return { internal: createPipeline(options) };
}

/**
 * Decodes a batch of edges. Pure: the events do not depend on how edges are split into batches.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createDecoder } from "@rotary-knob/rotary-knob";
 *
 * // Both lines start high; then DT falls, CLK falls, DT rises, CLK rises.
 * const changes = [[0, 1], [1, 1], [1, 0], [0, 0], [1, 1], [0, 1]] as const;
 * const edges = changes.map(([line, level], i) => ({ time: i * 5e6, line, level }));
 * const first = decode(createDecoder(), { edges, now: 25e6 });
 * const { events } = decode(first.decoder, { edges: [], now: first.deadline + 1 });
 * assert.deepEqual(events, [{ event: "R", value: 1, lapse: 0, time: 25e6, turn: 1 }]);
 * ```
 */
export function decode(decoder: Decoder, batch: Batch): Decoded {
  const { pipeline, events } = pass(decoder.internal as Pipeline, batch);
  const due = deadlineOf(pipeline);
  // The caller comes back at `deadline + 1`. Above 2^53 that can equal `deadline`, so return a
  // slightly later deadline.
  const deadline = due + 1 > due ? due : due + Math.abs(due) * Number.EPSILON;
  return { decoder: { internal: pipeline }, events, deadline };
}

/**
 * Returns the events that are still undecided when a recording ends at `end`. The last levels count
 * as stable, but a button that is still down counts as held only until `end`.
 */
export function finish(decoder: Decoder, end: number): KnobEvent[] {
  return drain(decoder.internal as Pipeline, end).events;
}
