// Collects what a waveform shows about a knob and its wiring, in bounded memory.
import { NO_CHATTER_YET, removeChatter } from "../core/chatter.ts";
import { countTurns, createCounter } from "../core/detents.ts";
import { type Batch, CLK, DT, type Edge, SW } from "../core/edge.ts";
import { detentsTouch, type Geometry } from "../core/geometry.ts";
import type { DecoderOptions } from "../core/options.ts";
import { headingAfter, type Phase, quarterOf, stepsBetween } from "../core/phase.ts";
import { createPipeline, pass, type Pipeline } from "../core/pipeline.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { type Activity, activityOfLines } from "./activity.ts";
import { GEOMETRIES, geometrySoFar } from "./geometry.ts";
import type { Evidence } from "./judge.ts";
import type { Stay } from "./stays.ts";

/** Only this many stays, and this many edges of each line, are kept. Counts cover everything. */
export const MAX_KEPT = 200_000;

/** What the decoder makes of the waveform if two given lines are CLK and DT. */
export class PairSurvey {
  /** The lines that are taken as CLK, DT and SW. */
  readonly lines: readonly number[];
  readonly stays: Stay[] = [];
  /** How often the levels of the pair changed, and how often both changed at once. */
  moves = 0;
  jumps = 0;
  presses = 0;
  /** The turns that the decoder sent. With default options, each is a cycle of the four states. */
  readonly turns = { R: 0, L: 0 };
  #pipeline: Pipeline;
  #chatter = NO_CHATTER_YET;
  /** One counter for each kind of knob, so that all kinds are tried in a single pass. */
  readonly #tallies = GEOMETRIES.map((kind) => ({ counter: createCounter(kind), R: 0, L: 0 }));
  #last: Phase | undefined;
  #angle = 0;
  #heading = 1;

  constructor(lines: readonly number[], { swActiveHigh, bias }: Wiring, options?: DecoderOptions) {
    this.lines = lines;
    this.#pipeline = createPipeline({ swActiveHigh, bias, ...options });
  }

  get count(): number {
    return this.turns.R + this.turns.L;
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
    for (const { event } of events) {
      if (event === "C") this.presses++;
      else this.turns[event as "R" | "L"]++;
    }
    const decidedUntil = pipeline.openFilter.waiting[0]?.time ?? now;
    const [chatter, withoutChatter] = removeChatter(this.#chatter, phases, decidedUntil);
    this.#chatter = chatter;
    for (const tally of this.#tallies) {
      const counted = detentsTouch(tally.counter.geometry) ? withoutChatter : phases;
      const [counter, turns] = countTurns(tally.counter, counted, now);
      tally.counter = counter;
      for (const { event } of turns) tally[event as "R" | "L"]++;
    }
    for (const phase of phases) this.#follow(phase);
  }

  /** The stays so far, with the current one cut off at `time`. */
  staysUntil(time: number): Stay[] {
    return [...this.stays, { angle: this.#angle, length: time - (this.#last?.time ?? time) }];
  }

  endStay(time: number): void {
    if (!this.#last || this.stays.length >= MAX_KEPT) return;
    this.stays.push({ angle: this.#angle, length: time - this.#last.time });
  }

  #follow(phase: Phase): void {
    if (!phase.isResync && phase.levels === this.#last?.levels) return;
    this.endStay(phase.time);
    if (!this.#last || phase.isResync) {
      // No step led to these levels, so go clockwise to the first angle that has them.
      this.#angle += (quarterOf(phase.levels) - this.#angle) & 3;
    } else {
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
  readonly wiring: Wiring & DecoderOptions;
  readonly lines: readonly Activity[];
  readonly edges: Edge[] = [];
  /** Three possible wirings: as configured, with SW and DT swapped, and with SW and CLK swapped. */
  readonly pairs: readonly PairSurvey[];
  /** The time up to which the lines were watched. */
  now = 0;

  constructor(wiring: Wiring & DecoderOptions = {}) {
    this.wiring = wiring;
    this.lines = activityOfLines(wiring);
    this.pairs = [[CLK, DT, SW], [CLK, SW, DT], [SW, DT, CLK]]
      .map((lines) => new PairSurvey(lines, wiring));
  }

  /** What the judge of the lines needs. */
  get evidence(): Evidence {
    const { wiring, lines, edges, now } = this;
    const cyclesWithButtonOn = [CLK, DT, SW].map((line) => this.pairWithButtonOn(line).count);
    return { wiring, lines, edges, now, cyclesWithButtonOn };
  }

  pairWithButtonOn(line: number): PairSurvey {
    return this.pairs.find(({ lines }) => lines[SW] === line)!;
  }

  add(batch: Batch): void {
    for (const edge of batch.edges) {
      const line = this.lines[edge.line]!;
      if (line.changes < MAX_KEPT) this.edges.push(edge);
      line.add(edge);
    }
    for (const pair of this.pairs) pair.add(batch);
    this.now = batch.now;
  }

  /** The detents up to `now`, counted for the kind of knob that this seems to be so far. */
  detentsAt(now: number): number {
    const pair = this.pairs[0]!;
    const { R, L } = pair.turnsWith(geometrySoFar(pair.staysUntil(now)));
    return R + L;
  }

  /** Decodes the same edges with other options. Returns `undefined` if not all edges were kept. */
  replay({ lines }: PairSurvey, options: DecoderOptions): PairSurvey | undefined {
    if (this.lines.some(({ changes }) => changes >= MAX_KEPT)) return undefined;
    const pair = new PairSurvey(lines, this.wiring, options);
    pair.add({ edges: this.edges, now: Infinity });
    pair.endStay(this.now);
    return pair;
  }

  end(time: number): void {
    this.add({ edges: [], now: Infinity });
    for (const pair of this.pairs) pair.endStay(time);
    this.now = time;
  }
}

/** The survey of a waveform that is over. */
export function surveyOf(edges: readonly Edge[], wiring?: Wiring): Survey {
  const [survey, now] = [new Survey(wiring), edges.at(-1)?.time ?? 0];
  survey.add({ edges, now });
  survey.end(now);
  return survey;
}
