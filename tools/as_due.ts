import { createDecoder, decode, finish } from "../src/core/decoder.ts";
import type { Batch, Edge } from "../src/core/edge.ts";
import type { DecoderOptions } from "../src/core/options.ts";
import type { KnobEvent } from "../src/core/position.ts";

/** Decodes as the daemon does, waking at each edge and deadline. `at` is when an event is sent. */
export function eventsAsDue(
  edges: readonly Edge[],
  options?: DecoderOptions,
  end = Infinity,
): { event: KnobEvent; at: number }[] {
  let [decoder, deadline] = [createDecoder(options), Infinity];
  const found: { event: KnobEvent; at: number }[] = [];
  function step(batch: Batch): void {
    const result = decode(decoder, batch);
    ({ decoder, deadline } = result);
    found.push(...result.events.map((event) => ({ event, at: batch.now })));
  }
  for (const edge of edges.filter(({ time }) => time < end)) {
    while (deadline < edge.time) step({ edges: [], now: deadline + 1 });
    step({ edges: [edge], now: edge.time });
  }
  while (deadline < end) step({ edges: [], now: deadline + 1 });
  return [...found, ...finish(decoder, end).map((event) => ({ event, at: end }))];
}
