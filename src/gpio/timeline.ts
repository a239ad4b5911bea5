// Turns readings of the kernel's queues into one stream of batches in time order.
import { type Batch, type Edge, MS, SECOND, US } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import type { Warn } from "../errors.ts";
import type { Inputs } from "./chip.ts";
import { afterFullQueue, afterGap } from "./overflow.ts";

/** The kernel timestamps an edge in its interrupt, but a thread queues it up to this much later. */
const QUEUEING = 150 * US;

export class Timeline {
  readonly #inputs: Pick<Inputs, "levels" | "read">;
  readonly #clock: () => number;
  readonly #warn: Warn;
  readonly #origin: number;
  /** When each line's level was last read. Older edges are dropped, as that level includes them. */
  readonly #readAt: number[];
  /** Edges that came while the lines were being read, and so belong to the next batch. */
  #carried: Edge[];
  /** Each line's newest edge. */
  readonly #newest: (Edge | undefined)[] = [];
  #last = 0;
  #wallLead = 0;

  /** `clock` must be the monotonic clock. Time 0 is now, when the initial levels are read. */
  constructor(inputs: Pick<Inputs, "levels" | "read">, clock: () => number, warn: Warn) {
    this.#inputs = inputs;
    this.#clock = clock;
    this.#warn = warn;
    inputs.read();
    this.#origin = clock();
    this.#carried = inputs.levels().map((level, line) => ({ time: 0, line, level }));
    this.#readAt = this.#carried.map(() => 0);
  }

  /** True if edges are left over for the next `read`, so the caller must not sleep. */
  get behind(): boolean {
    return this.#carried.length > 0;
  }

  now(): number {
    return this.#sinceOrigin(this.#clock());
  }

  read(): Batch {
    // Read the clock first. Otherwise an edge between the two reads would be missing from the
    // batch.
    const clock = this.now();
    const reading = this.#inputs.read();
    let fresh: Edge[] = [];
    for (const { time: stamp, line, level } of reading.edges) {
      const time = this.#fromStamp(stamp, clock);
      if (time >= this.#readAt[line]!) fresh.push({ time, line, level });
    }
    if (reading.gap || reading.full.length > 0) fresh = this.#recover(fresh, reading.full);
    for (const edge of fresh) this.#newest[edge.line] = edge;
    const now = Math.max(this.#last, this.#completeUntil(clock));

    const all = this.#carried.concat(fresh);
    if (all.length > 1) all.sort((a, b) => a.time - b.time);
    const edges: Edge[] = [];
    this.#carried = [];
    for (const edge of all) {
      if (edge.time > now) this.#carried.push(edge);
      // Each line has its own kernel thread, so an edge can be queued after a later edge.
      else if (edge.time < this.#last) edges.push({ ...edge, time: this.#last });
      else {
        edges.push(edge);
        this.#last = edge.time;
      }
    }
    return { edges, now };
  }

  /**
   * The time up to which all edges have been read. The spike filter accepts an edge after `SPIKE`
   * with no further edge. But the edge that ends a spike may have happened and not be queued yet.
   * If the line's level differs from its newest edge, such an edge is on its way. The batch then
   * ends just before the filter's deadline. Reading the level is quicker than always waiting for
   * `QUEUEING`.
   */
  #completeUntil(clock: number): number {
    let until = clock;
    let levels;
    for (const edge of this.#newest) {
      if (!edge || clock <= edge.time + SPIKE || clock > edge.time + SPIKE + QUEUEING) continue;
      levels ??= this.#inputs.levels();
      if (levels[edge.line] !== edge.level) until = Math.min(until, edge.time + SPIKE - US);
    }
    return until;
  }

  #recover(edges: Edge[], full: readonly number[]): Edge[] {
    const now = this.now();
    const levels = this.#inputs.levels();
    const recovery = full.length > 0
      ? afterFullQueue(edges, full, levels, now)
      : afterGap(edges, levels, now);
    for (const line of recovery.reread) this.#readAt[line] = now;
    if (recovery.lost) {
      this.#warn(
        "the kernel's queue of edges overflowed, so steps may be missing; " +
          "look for a floating pin or an overloaded system",
      );
    }
    return recovery.edges;
  }

  #fromStamp(stamp: number, now: number): number {
    const time = this.#sinceOrigin(stamp);
    if (time < now + 3600 * SECOND) return time;
    // Before Linux 5.7, libgpiod 1's timestamps are on the wall clock. `Date` only has
    // milliseconds, so keep the same offset between the clocks until the wall clock has clearly
    // been set.
    const lead = (Date.now() + 1) * MS - this.#clock();
    if (Math.abs(lead - this.#wallLead) > 10 * MS) this.#wallLead = lead;
    return Math.min(this.now(), this.#sinceOrigin(stamp - this.#wallLead));
  }

  /** Rounds to whole microseconds, as a recording does, so that a replay gives the same events. */
  #sinceOrigin(time: number): number {
    return Math.floor((time - this.#origin) / US) * US;
  }
}
