// A pipe as a source of edges, for `replay - --send`.
//
// `cat recording.vcd |` is a recording, and must be played at its recorded pace. `gpiomon ... |` is
// a live knob: all that it prints has already happened, so nothing may wait. The two differ in that
// a recording ends at once or pours in edges, while a live pipe stays open.
import { type Batch, CLK, DT, type Edge, type EdgeSource, MS, SECOND, SW } from "../core/edge.ts";
import { within } from "../waiting.ts";
import { feedOf, paced } from "./playback.ts";

/** How long to watch a pipe after its first edges. gpiomon's reader holds edges back for 100 ms. */
const WATCH_MS = 150;
/** A pipe that gives more edges than this in that time is a recording. */
const MAX_BACKLOG = 10_000;
/** First edges that cover more time than this were waiting in the pipe, for an unknown time. */
const LONGEST_FRESH_START = 300 * MS;
/** The decoder usually sends a turn within this time of the turn's last edge. */
const DECIDING = 60 * MS;
/**
 * The slowest that the sender's clock can run, as a share of ours. Without this allowance, its
 * events would seem older and older. The cost is that a stall goes unnoticed if it is shorter
 * than the drift since the last edge. A computer's clock has a crystal, and an Arduino's may have a far less exact ceramic resonator.
 */
export const SLOWEST_RATE = { crystal: 0.9998, resonator: 0.995 };

/** The sender's clock read at least `time` (in ns) when ours read `atMs`. */
export interface SenderClock {
  readonly time: number;
  readonly atMs: number;
  readonly slowestRate: number;
}

/** A lower bound on the sender's clock now. Subtract an event's time to get its minimum age. */
export function senderTime({ time, atMs, slowestRate }: SenderClock, nowMs: number): number {
  return time + (nowMs - atMs) * MS * slowestRate;
}

/**
 * Updates our estimate of the sender's clock. If a batch is ahead of the estimate, the earlier
 * batches were read late, so the estimate moves up to it.
 */
export function afterReading(clock: SenderClock | undefined, reading: SenderClock): SenderClock {
  return clock && senderTime(clock, reading.atMs) >= reading.time ? clock : reading;
}

/** `isTable` is asked after the first edges. A table or a log may come from a microcontroller. */
export function fromPipe(
  batches: AsyncIterator<Batch>,
  signal: AbortSignal,
  isTable = () => false,
): EdgeSource {
  let source: EdgeSource | undefined;
  return {
    now: () => source?.now() ?? 0,
    endedAt: () => source!.endedAt!(),
    async next(deadline) {
      if (!source) {
        const { isLive, start, all } = await watchStart(batches, signal);
        const feed = feedOf(all, signal, true);
        const slowestRate = SLOWEST_RATE[isTable() ? "resonator" : "crystal"];
        source = isLive ? live(feed, start, slowestRate) : paced(feed, 1, signal);
      }
      return source.next(deadline);
    },
  };
}

function live(feed: EdgeSource["next"], start: Batch, slowestRate: number): EdgeSource {
  const isBacklog = start.now - firstMoveIn(start.edges) > LONGEST_FRESH_START;
  let clock: SenderClock | undefined;
  let reached = 0;
  return {
    endedAt: () => reached,
    now() {
      // A backlog's events may be of any age. Making them a second older ensures that the volume
      // output, which ignores old turns, does not act on them.
      const extra = isBacklog && reached <= start.now + DECIDING ? SECOND : 0;
      return clock ? senderTime(clock, performance.now()) + extra : 0;
    },
    async next(deadline) {
      const batch = await feed(deadline);
      reached = batch?.now ?? reached;
      clock = afterReading(clock, { time: reached, atMs: performance.now(), slowestRate });
      return batch;
    },
  };
}

/**
 * When the button first moved, or both CLK and DT had left their first levels. A file format's
 * parser delays a lone blip until the first turn, so the blip looks old even with no backlog.
 */
function firstMoveIn(edges: readonly Edge[]): number {
  const first: Edge["level"][] = [];
  const isAway: boolean[] = [];
  const move = edges.find(({ line, level }) => {
    isAway[line] = level !== (first[line] ??= level);
    return isAway[SW] || (isAway[CLK] && isAway[DT]);
  });
  return (move ?? edges[0])?.time ?? 0;
}

/**
 * Reads until it is clear whether the pipe is live. `all` starts with what was read, as one batch.
 */
async function watchStart(
  batches: AsyncIterator<Batch>,
  signal: AbortSignal,
): Promise<{ isLive: boolean; start: Batch; all: AsyncIterator<Batch> }> {
  let start: Batch = { edges: [], now: 0 };
  let next = batches.next();
  let isLive = false;
  for (let until = Infinity; start.edges.length <= MAX_BACKLOG; next = batches.next()) {
    // An error is thrown later, by `all`, once the edges before it have been played.
    const read = await within(until - performance.now(), next.catch(() => null), signal);
    isLive = read === undefined;
    if (!read || read.done) break;
    start = { edges: start.edges.concat(read.value.edges), now: read.value.now };
    if (start.edges.length > 0) until = Math.min(until, performance.now() + WATCH_MS);
  }
  next.catch(() => {});
  const first = [Promise.resolve({ value: start }), next];
  return { isLive, start, all: { next: () => first.shift() ?? batches.next() } };
}
