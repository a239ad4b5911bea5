// A waveform as a source of edges: as fast as it can be read, or at its recorded pace.
import { type Batch, type EdgeSource, MS } from "../core/edge.ts";
import { within } from "../waiting.ts";

/**
 * A paced batch has at most this many edges, so that its packets can leave before the next batch.
 */
const MAX_AT_ONCE = 256;
/** An edge from before a deadline may still be in the pipe, so wait this much longer for it. */
const PIPE_DELAY_MS = 30;
/** Ctrl-C also ends the program that feeds a pipe. Its last lines get this long to arrive. */
const LAST_LINES_MS = 300;

/** Gives the next batch of a waveform, or `null` at its end or when `signal` has aborted. */
export type Feed = (deadline: number) => Promise<Batch | null>;

/**
 * A pipe may come from a live knob. While the pipe is silent, the feed lets time pass with the real
 * clock, so that an event such as a long press still comes when it is due.
 */
export function feedOf(batches: AsyncIterator<Batch>, signal: AbortSignal, isPipe = false): Feed {
  let next: Promise<IteratorResult<Batch>> | undefined;
  let last = { timeNs: 0, readAtMs: performance.now() };
  return async (deadline) => {
    if (signal.aborted && !isPipe) return null;
    next ??= batches.next();
    // This is the real time that is left until the deadline, plus the allowance for the pipe.
    const timeoutMs = (deadline - last.timeNs) / MS + PIPE_DELAY_MS -
      (performance.now() - last.readAtMs);
    let read = signal.aborted
      ? undefined
      : await within(isPipe ? timeoutMs : Infinity, next, signal);
    if (!read && signal.aborted && isPipe) read = await within(LAST_LINES_MS, next);
    if (!read) return signal.aborted ? null : { edges: [], now: deadline + MS };
    next = undefined;
    if (read.done) return null;
    // A batch whose time has not advanced must not postpone the deadline.
    if (read.value.now > last.timeNs) {
      last = { timeNs: read.value.now, readAtMs: performance.now() };
    }
    return read.value;
  };
}

/** Gives the batches as fast as they can be read. */
export function atOnce(feed: Feed): EdgeSource {
  let now = 0;
  return {
    now: () => now,
    async next(deadline) {
      const batch = await feed(deadline);
      now = batch?.now ?? now;
      return batch;
    },
  };
}

/** Gives each edge at its recorded time, divided by `speed`. It ends early if `signal` aborts. */
export function paced(feed: Feed, speed: number, signal: AbortSignal): EdgeSource {
  let start: number | undefined;
  let batch: Batch = { edges: [], now: 0 };
  let played = 0;
  /** The time up to which the waveform has been given out. */
  let reached = 0;
  const clock = () => start === undefined ? 0 : (performance.now() - start) * speed * MS;
  const isUsedUp = () => played === batch.edges.length && reached >= batch.now;

  async function next(deadline: number): Promise<Batch | null> {
    while (!signal.aborted && isUsedUp()) {
      const read = await feed(deadline);
      if (!read) break;
      [batch, played] = [read, 0];
    }
    if (signal.aborted || isUsedUp()) return null;

    start ??= performance.now();
    const wake = Math.min(deadline, batch.edges[played]?.time ?? batch.now);
    await within(Math.ceil((wake - clock()) / speed / MS), new Promise(() => {}), signal);

    const from = played;
    const now = Math.min(clock(), batch.now);
    while (played - from < MAX_AT_ONCE && (batch.edges[played]?.time ?? Infinity) <= now) played++;
    reached = Math.min(now, batch.edges[played]?.time ?? now);
    return { edges: batch.edges.slice(from, played), now: reached };
  }

  return { now: clock, endedAt: () => reached, next };
}
