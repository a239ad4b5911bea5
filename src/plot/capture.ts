// Collects what a plot shows: the raw lines, the filtered lines, the events and the position.
import { type Batch, CLK, DT, SW } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { createPipeline, type Pass } from "../core/pipeline.ts";
import { Trace } from "./trace.ts";

export class Capture {
  readonly from: number;
  readonly to: number;
  readonly raw: Trace[];
  readonly cleaned: Trace[];
  readonly position: Trace;
  /** For each event letter, when those events happened and how many there were. */
  readonly events = new Map<string, { times: Trace; count: number }>();
  /** The time that the waveform has reached. */
  end = 0;
  #hasButton = false;

  constructor(options: DecoderOptions, from: number, to: number) {
    this.from = from;
    this.to = to;
    this.raw = [CLK, DT, SW].map(() => new Trace(from, to));
    this.cleaned = [CLK, DT, SW].map(() => new Trace(from, to));
    this.position = new Trace(from, to);
    this.position.add(0, createPipeline(options).position.value);
  }

  /** Adds a batch of edges, and the decoder's results for that batch. */
  add(batch: Batch, { pipeline, phases, presses, events }: Pass): void {
    for (const { time, line, level } of batch.edges) {
      if (level === null) continue;
      this.raw[line]!.add(time, level);
      // The button's cleaned trace starts at its first raw level. After that, it follows presses.
      if (line === SW && !this.#hasButton) this.cleaned[SW]!.add(time, level);
      this.#hasButton ||= line === SW;
    }
    this.end = batch.now;
    for (const { time, levels } of phases) {
      this.cleaned[CLK]!.add(time, levels >> 1);
      this.cleaned[DT]!.add(time, levels & 1);
    }
    const down = pipeline.button.pressedLevel;
    for (const { event, time } of presses) {
      if (event !== "H") this.cleaned[SW]!.add(time, event === "C" ? down : 1 - down);
    }
    for (const { event, time, value } of events) {
      this.position.add(time, value);
      if (time < this.from || time > this.to) continue;
      const marks = this.events.get(event) ?? { times: new Trace(this.from, this.to), count: 0 };
      marks.times.add(time, 0);
      marks.count++;
      this.events.set(event, marks);
    }
  }
}
