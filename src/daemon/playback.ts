// A waveform as a source of edges: as fast as it can be read, or at its recorded pace.
import { type Batch, type EdgeSource, MS } from "../core/edge.ts";

/** So many edges at once at most, so that the packets of one batch leave before the next. */
const MOST_AT_ONCE = 256;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function atOnce(batches: AsyncIterator<Batch>): EdgeSource {
  let now = 0;
  return {
    now: () => now,
    async next() {
      const { done, value } = await batches.next();
      if (done) return null;
      now = value.now;
      return value;
    },
  };
}

/** Ends early if `signal` aborts. */
export function paced(
  batches: AsyncIterator<Batch> | Iterator<Batch>,
  speed: number,
  signal: AbortSignal,
): EdgeSource {
  let start: number | undefined;
  let batch: Batch = { edges: [], now: 0 };
  let played = 0;
  /** The time up to which the waveform has been given out. */
  let reached = 0;
  let ended = false;
  let interrupt = () => {};
  signal.addEventListener("abort", () => interrupt());

  /** The promise's value, or nothing as soon as the signal aborts. */
  function unlessAborted<T>(promise: T | Promise<T>): Promise<T | void> {
    return new Promise((resolve, reject) => {
      interrupt = resolve;
      Promise.resolve(promise).then(resolve, reject);
    });
  }
  const clock = () => start === undefined ? 0 : (performance.now() - start) * speed * MS;

  async function next(deadline: number): Promise<Batch | null> {
    while (!signal.aborted && played === batch.edges.length && reached >= batch.now) {
      const read = await unlessAborted(batches.next());
      if (!read || read.done) break;
      [batch, played] = [read.value, 0];
    }
    ended = signal.aborted || (played === batch.edges.length && reached >= batch.now);
    if (ended) return null;

    start ??= performance.now();
    const wake = Math.min(deadline, batch.edges[played]?.time ?? batch.now);
    const ms = Math.min(LONGEST_TIMER_MS, Math.ceil((wake - clock()) / speed / MS));
    await unlessAborted(new Promise((done) => setTimeout(done, Math.max(0, ms))));

    const from = played;
    const now = Math.min(clock(), batch.now);
    while (played - from < MOST_AT_ONCE && (batch.edges[played]?.time ?? Infinity) <= now) played++;
    reached = Math.min(now, batch.edges[played]?.time ?? now);
    return { edges: batch.edges.slice(from, played), now: reached };
  }

  return { now: () => ended ? reached : clock(), next };
}
