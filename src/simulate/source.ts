// A virtual knob as a source of edges, which performs steps in real time as they are given.
import { type Batch, type EdgeSource, MS } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { paced } from "../daemon/playback.ts";
import { within } from "../waiting.ts";
import type { Step } from "./script.ts";
import { VirtualKnob } from "./virtual_knob.ts";

/** A whole script, one line of input, or one key. */
export interface Request {
  readonly steps: readonly Step[];
  /** When the user gave it, on the clock of `performance.now`. */
  readonly givenAt: number;
  /** Called once its events are sent. Without it, the next request does not wait for them. */
  readonly onDone?: () => Promise<void>;
}

/** The source ends after the last request's events, or when `signal` aborts. */
export function simulatedSource(
  requests: AsyncIterator<Request> | Iterator<Request>,
  options: DecoderOptions,
  signal: AbortSignal,
): EdgeSource {
  const knob = new VirtualKnob(options);
  /** The decoder's next deadline, and the time up to which the decoder has been given edges. */
  let deadline = Infinity, reached = 0;

  async function* batches(): AsyncGenerator<Batch> {
    yield knob.start();
    while (true) {
      const coming = Promise.resolve(requests.next());
      let next;
      // While no request comes, time must go on for the decoder, which may have a hold to send.
      while (!(next = await within((deadline - source.now()) / MS + 1, coming, signal))) {
        if (signal.aborted) return;
        yield { edges: [], now: Math.floor(source.now()) };
      }
      if (next.done) return yield knob.settle();

      const { steps, givenAt, onDone } = next.value;
      const age = (performance.now() - givenAt) * MS;
      // Whole milliseconds keep the rounding of this clock out of the lapses.
      const start = Math.max(0, Math.ceil((source.now() - age) / MS) * MS);
      yield* knob.perform(steps, start, reached);
      if (!onDone) continue;
      yield knob.settle();
      await onDone();
    }
  }

  const coming = batches();
  async function feed(nextDeadline: number): Promise<Batch | null> {
    deadline = nextDeadline;
    const { done, value } = await coming.next();
    if (done) return null;
    reached = Math.max(reached, value.now);
    return value;
  }
  const source = paced(feed, 1, signal);
  return source;
}
