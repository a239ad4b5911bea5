// Virtual knobs as sources of edges, which perform steps in real time as they are given.
import { type Batch, type EdgeSource, MS } from "../core/edge.ts";
import { paced } from "../daemon/playback.ts";
import { within } from "../waiting.ts";
import type { Step } from "./script.ts";
import { LINES_PER_KNOB, type VirtualPanel } from "./virtual_panel.ts";

/** A whole script, one line of input, or one key. */
export interface Cue {
  readonly steps: readonly Step[];
  /** When the user gave it, on the clock of `performance.now`. */
  readonly givenAt: number;
  /** Called once its events are sent. Without it, the next cue does not wait for them. */
  readonly onDone?: () => Promise<void>;
}

/** One source for each knob. They end after the last cue's events, or when `signal` aborts. */
export function simulatedSources(
  cues: AsyncIterator<Cue> | Iterator<Cue>,
  panel: VirtualPanel,
  signal: AbortSignal,
): EdgeSource[] {
  /** The decoder's next deadline, and the time up to which the decoder has been given edges. */
  let deadline = Infinity, reached = 0;

  async function* batches(): AsyncGenerator<Batch> {
    yield panel.start();
    while (true) {
      const coming = Promise.resolve(cues.next());
      let next;
      // While no cue comes, time must go on for the decoder, which may have a hold to send.
      while (!(next = await within((deadline - source.now()) / MS + 1, coming, signal))) {
        if (signal.aborted) return;
        yield { edges: [], now: Math.floor(source.now()) };
      }
      if (next.done) return yield panel.settle();

      const { steps, givenAt, onDone } = next.value;
      const age = (performance.now() - givenAt) * MS;
      // Whole milliseconds keep the rounding of this clock out of the lapses.
      const start = Math.max(0, Math.ceil((source.now() - age) / MS) * MS);
      yield* panel.perform(steps, start, reached);
      if (!onDone) continue;
      yield panel.settle();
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
  return split(source, panel.names.length, signal);
}

/**
 * Gives each knob its own lines of a source. The source is read once all knobs are waiting, so
 * they stay in step, and their events come in the order of the script.
 */
function split(source: EdgeSource, count: number, signal: AbortSignal): EdgeSource[] {
  let deadlines: number[] = [];
  let coming = Promise.withResolvers<Batch | null>();
  return Array.from({ length: count }, (_, knob) => ({
    ...source,
    async next(deadline) {
      const { promise, resolve } = coming;
      if (deadlines.push(deadline) === count) {
        resolve(source.next(Math.min(...deadlines)));
        [deadlines, coming] = [[], Promise.withResolvers()];
      }
      const batch = await within(Infinity, promise, signal);
      if (!batch) return null;
      const own = batch.edges.filter(({ line }) => Math.floor(line / LINES_PER_KNOB) === knob);
      return {
        ...batch,
        edges: own.map((edge) => ({ ...edge, line: edge.line % LINES_PER_KNOB })),
      };
    },
  }));
}
