// Gathers, in bounded memory, what a waveform shows about a knob and its wiring.
import { NO_CHATTER_YET, removeChatter } from "../core/chatter.ts";
import { countTurns, createCounter } from "../core/detents.ts";
import { type Batch, BOUNCE, CLK, DT, type Edge, SW } from "../core/edge.ts";
import { detentsTouch, type Geometry } from "../core/geometry.ts";
import { headingAfter, type Phase, quarterOf, stepsBetween } from "../core/phase.ts";
import { createPipeline, pass, type Pipeline } from "../core/pipeline.ts";
import { SPIKE } from "../core/spikes.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { Activity } from "./activity.ts";
import { GEOMETRIES, geometrySoFar, type Stay } from "./geometry.ts";

/**
 * Only so many stays, and so many edges of each line, are kept. Counts cover the whole waveform.
 */
export const MOST_KEPT = 200_000;

/** What one line did. */
export class LineSurvey extends Activity {
  /** How often both other lines had changed just before it did. */
  changesWithAll = 0;
  longestBounce = 0;
  /** The time spent low and high. */
  readonly time = [0, 0];
  /** Its first level, and its changes. */
  readonly edges: Edge[] = [];
  #since = 0;
  #burst = { from: 0, edges: 0 };

  add(edge: Edge, others: readonly LineSurvey[]): void {
    const { time, level } = edge;
    if (level === null || level === this.level) return;
    if (this.edges.length < MOST_KEPT) this.edges.push(edge);
    this.until(time);
    if (this.level !== undefined) {
      if (others.every(({ changedAt }) => time - changedAt < SPIKE)) this.changesWithAll++;
      const alone = others.every(({ changedAt }) => changedAt < this.changedAt);
      if (!alone || time - this.changedAt > BOUNCE) this.#burst = { from: time, edges: 0 };
      // An odd number of edges leaves the level changed, so it is a bounce and not a spike.
      if (++this.#burst.edges % 2) {
        this.longestBounce = Math.max(this.longestBounce, time - this.#burst.from);
      }
    }
    this.note(edge, edge.line === SW ? undefined : others[0]);
  }

  until(time: number): void {
    if (this.level !== undefined) this.time[this.level]! += time - this.#since;
    this.#since = time;
  }
}

/** What the decoder makes of two lines as CLK and DT, with the third as the button. */
export class PairSurvey {
  /** The lines that play CLK, DT and SW. */
  readonly lines: readonly number[];
  readonly stays: Stay[] = [];
  /** How often the levels changed, and how often both did at once. */
  moves = 0;
  jumps = 0;
  presses = 0;
  /** Whole cycles through the four states, either way. */
  cycles = 0;
  #pipeline: Pipeline;
  #chatter = NO_CHATTER_YET;
  readonly #tallies = GEOMETRIES.map((kind) => ({ counter: createCounter(kind), R: 0, L: 0 }));
  #last: Phase | undefined;
  #angle = 0;
  #heading = 1;

  constructor(lines: readonly number[], { swActiveHigh, bias }: Wiring) {
    this.lines = lines;
    this.#pipeline = createPipeline({ swActiveHigh, bias });
  }

  get longestDropOut(): number {
    const { openFilter } = this.#pipeline;
    return "longest" in openFilter ? openFilter.longest : 0;
  }

  turnsWith(geometry: Geometry): { R: number; L: number } {
    const { R, L } = this.#tallies[GEOMETRIES.indexOf(geometry)]!;
    return { R, L };
  }

  add({ edges, now }: Batch): void {
    const rewired = edges.map((edge) => ({ ...edge, line: this.lines.indexOf(edge.line) }));
    const { pipeline, phases, events } = pass(this.#pipeline, { edges: rewired, now });
    this.#pipeline = pipeline;
    const presses = events.filter(({ event }) => event === "C").length;
    this.presses += presses;
    this.cycles += events.length - presses;
    const [chatter, steady] = removeChatter(
      this.#chatter,
      phases,
      pipeline.openFilter.waiting[0]?.time ?? now,
    );
    this.#chatter = chatter;
    for (const tally of this.#tallies) {
      const counted = detentsTouch(tally.counter.geometry) ? steady : phases;
      const [counter, turns] = countTurns(tally.counter, counted, now);
      tally.counter = counter;
      for (const { event } of turns) tally[event as "R" | "L"]++;
    }
    for (const phase of phases) this.#follow(phase);
  }

  staysUntil(time: number): Stay[] {
    return [...this.stays, { angle: this.#angle, length: time - (this.#last?.time ?? time) }];
  }

  until(time: number): void {
    if (!this.#last || this.stays.length >= MOST_KEPT) return;
    this.stays.push({ angle: this.#angle, length: time - this.#last.time });
  }

  #follow(phase: Phase): void {
    if (!phase.isResync && phase.levels === this.#last?.levels) return;
    this.until(phase.time);
    if (!this.#last || phase.isResync) this.#angle += (quarterOf(phase.levels) - this.#angle) & 3;
    else {
      const steps = stepsBetween(this.#last.levels, phase.levels, this.#heading);
      this.moves++;
      if (Math.abs(steps) === 2) this.jumps++;
      this.#heading = headingAfter(steps);
      this.#angle += steps;
    }
    this.#last = phase;
  }
}

export class Survey {
  readonly wiring: Wiring;
  readonly swActiveHigh: boolean;
  readonly lines: readonly LineSurvey[] = [CLK, DT, SW].map(() => new LineSurvey());
  /** As wired, with the button on DT's pin, and with the button on CLK's. */
  readonly pairs: readonly PairSurvey[];
  readonly #othersOf = this.lines.map((line) => this.lines.filter((other) => other !== line));

  constructor(wiring: Wiring = {}) {
    this.wiring = wiring;
    this.swActiveHigh = wiring.swActiveHigh ?? false;
    this.pairs = [[CLK, DT, SW], [CLK, SW, DT], [SW, DT, CLK]]
      .map((lines) => new PairSurvey(lines, wiring));
  }

  add(batch: Batch): void {
    for (const edge of batch.edges) this.lines[edge.line]!.add(edge, this.#othersOf[edge.line]!);
    for (const pair of this.pairs) pair.add(batch);
  }

  /** The detents up to `now`, on the kind of knob that it seems to be by then. */
  detentsAt(now: number): number {
    const pair = this.pairs[0]!;
    const { R, L } = pair.turnsWith(geometrySoFar(pair.staysUntil(now)));
    return R + L;
  }

  /** Whether it has seen what the live doctor asks for: a press, and a turn if the knob can. */
  isComplete(turnable: boolean): boolean {
    return this.pairs.some(({ presses, cycles }) => presses > 0 && (cycles > 0 || !turnable));
  }

  end(time: number): void {
    this.add({ edges: [], now: Infinity });
    for (const part of [...this.lines, ...this.pairs]) part.until(time);
  }
}
