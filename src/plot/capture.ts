// Collects what a plot shows: the lines raw and as the decoder believes them, and its events.
import { type Button, watchButton } from "../core/button.ts";
import { debounce, type Debouncer } from "../core/debounce.ts";
import { stagesFor } from "../core/decoder.ts";
import { type Batch, CLK, DT, SW } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import type { KnobEvent } from "../core/position.ts";
import { removeSpikes, type SpikeFilter } from "../core/spikes.ts";
import { Trace } from "./trace.ts";

export class Capture {
  readonly from: number;
  readonly to: number;
  readonly raw: Trace[];
  readonly cleaned: Trace[];
  readonly position: Trace;
  /** For each letter: a trace of its times, and their count. */
  readonly events = new Map<string, { times: Trace; count: number }>();
  /** The time that the waveform has reached. */
  end = 0;
  #filter: SpikeFilter;
  #debouncer: Debouncer;
  #button: Button;
  #hasButton = false;

  constructor(options: DecoderOptions, from: number, to: number) {
    const stages = stagesFor(options);
    this.#filter = stages.filter;
    this.#debouncer = stages.debouncer;
    this.#button = stages.button;
    this.from = from;
    this.to = to;
    this.raw = [CLK, DT, SW].map(() => new Trace(from, to));
    this.cleaned = [CLK, DT, SW].map(() => new Trace(from, to));
    this.position = new Trace(from, to);
    this.position.add(0, stages.position.value);
  }

  /** Passes the batches on, and keeps what they show. */
  async *tap(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
    for await (const batch of batches) {
      for (const { time, line, level } of batch.edges) {
        if (level === null) continue;
        this.raw[line]!.add(time, level);
        if (line === SW && !this.#hasButton) this.cleaned[SW]!.add(time, level);
        this.#hasButton ||= line === SW;
      }
      this.end = batch.now;
      this.#clean(batch);
      yield batch;
    }
    this.#clean({ edges: [], now: Infinity });
  }

  addEvents(events: readonly KnobEvent[]): void {
    for (const { event, time, value } of events) {
      this.position.add(time, value);
      if (time < this.from || time > this.to) continue;
      const marks = this.events.get(event) ?? { times: new Trace(this.from, this.to), count: 0 };
      marks.times.add(time, 0);
      marks.count++;
      this.events.set(event, marks);
    }
  }

  #clean(batch: Batch): void {
    let clean, phases, gestures;
    [this.#filter, clean] = removeSpikes(this.#filter, batch);
    [this.#debouncer, phases] = debounce(this.#debouncer, clean);
    [this.#button, gestures] = watchButton(this.#button, clean);
    for (const { time, levels } of phases) {
      this.cleaned[CLK]!.add(time, levels >> 1);
      this.cleaned[DT]!.add(time, levels & 1);
    }
    const down = this.#button.pressedLevel;
    for (const { event, time } of gestures) {
      if (event !== "H") this.cleaned[SW]!.add(time, event === "C" ? down : 1 - down);
    }
  }
}
