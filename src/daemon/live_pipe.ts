// A pipe as a source of edges, for `replay - --send`.
//
// `cat recording.vcd |` is a recording, and must be played at its recorded pace. `gpiomon ... |` is a
// live knob: all that it prints has already happened, so nothing may wait. The two differ in that a
// recording ends at once or pours in edges, while a live pipe stays open.
import { type Batch, type EdgeSource, MS } from "../core/edge.ts";
import { within } from "../waiting.ts";
import { feedOf, paced } from "./playback.ts";

/** How long to watch a pipe after its first edges. gpiomon's reader holds edges back for 100 ms. */
const WATCH_MS = 150;
/** A pipe that gives more edges than this in that time is a recording. */
const MOST_BACKLOG = 10_000;
/**
 * The sender's clock may be this much slower than ours, as an Arduino's can be. Without the
 * allowance, its events would seem older and older.
 */
const SLOWEST_RATE = 0.99;

/** The sender's clock read at least `time` (in ns) when ours read `atMs`. */
export interface SenderClock {
  readonly time: number;
  readonly atMs: number;
}

/** The earliest that the sender's time can be now. An event is at least that old. */
export function senderTime({ time, atMs }: SenderClock, nowMs: number): number {
  return time + (nowMs - atMs) * MS * SLOWEST_RATE;
}

/** Edges cannot come from the future. If they seem to, the earlier ones were read late. */
export function afterReading(
  clock: SenderClock | undefined,
  time: number,
  nowMs: number,
): SenderClock {
  return clock && senderTime(clock, nowMs) >= time ? clock : { time, atMs: nowMs };
}

export function fromPipe(batches: AsyncIterator<Batch>, signal: AbortSignal): EdgeSource {
  let source: EdgeSource | undefined;
  return {
    now: () => source?.now() ?? 0,
    endedAt: () => source!.endedAt!(),
    async next(deadline) {
      if (!source) {
        const { isLive, all } = await watchStart(batches, signal);
        const feed = feedOf(all, signal, true);
        source = isLive ? live(feed) : paced(feed, 1, signal);
      }
      return source.next(deadline);
    },
  };
}

function live(feed: EdgeSource["next"]): EdgeSource {
  let clock: SenderClock | undefined;
  let reached = 0;
  return {
    endedAt: () => reached,
    now: () => clock ? senderTime(clock, performance.now()) : 0,
    async next(deadline) {
      const batch = await feed(deadline);
      reached = batch?.now ?? reached;
      clock = afterReading(clock, reached, performance.now());
      return batch;
    },
  };
}

/** Reads until it is clear whether the pipe is live. `all` starts with what was read, as one batch. */
async function watchStart(
  batches: AsyncIterator<Batch>,
  signal: AbortSignal,
): Promise<{ isLive: boolean; all: AsyncIterator<Batch> }> {
  let start: Batch = { edges: [], now: 0 };
  let next = batches.next();
  let isLive = false;
  for (let until = Infinity; start.edges.length <= MOST_BACKLOG; next = batches.next()) {
    // An error is thrown later, by `all`, once the edges before it have been played.
    const read = await within(until - performance.now(), next.catch(() => null), signal);
    isLive = read === undefined;
    if (!read || read.done) break;
    start = { edges: start.edges.concat(read.value.edges), now: read.value.now };
    if (start.edges.length > 0) until = Math.min(until, performance.now() + WATCH_MS);
  }
  next.catch(() => {});
  const first = [Promise.resolve({ value: start }), next];
  return { isLive, all: { next: () => first.shift() ?? batches.next() } };
}
