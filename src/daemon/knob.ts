// The main loop, which live lines, replay and the demo all use.
import type { Batch, EdgeSource } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import type { Packet } from "../core/packet.ts";
import {
  createPipeline,
  deadlineOf,
  drain,
  type Pass,
  pass,
  type Pipeline,
} from "../core/pipeline.ts";
import { clamp, lapseBetween } from "../core/position.ts";
import type { Wear } from "../core/wear.ts";

/** Called after every batch, even one with no events. If it returns a promise, the loop waits. */
export type OnPass = (pass: Pass, batch: Batch) => void | Promise<void>;

export class Knob {
  #pipeline: Pipeline;

  constructor(options: DecoderOptions) {
    this.#pipeline = createPipeline(options);
  }

  /** Decodes until the source ends. It wakes only for an edge or for the core's deadline. */
  async run(source: EdgeSource, onPass: OnPass): Promise<void> {
    for (let batch; (batch = await source.next(deadlineOf(this.#pipeline)));) {
      const passed = pass(this.#pipeline, batch);
      this.#pipeline = passed.pipeline;
      await onPass(passed, batch);
    }
    const end = source.endedAt?.() ?? source.now();
    await onPass(drain(this.#pipeline, end), { edges: [], now: end });
  }

  get position(): number {
    return this.#pipeline.position.value;
  }

  /** How worn the contacts are. `null` with a fixed debounce, which does not detect wear. */
  get contacts(): Wear["condition"] | null {
    const { openFilter } = this.#pipeline;
    return "wear" in openFilter ? openFilter.wear.condition : null;
  }

  /** Moves to `value`, or to the nearest value within the range. */
  setPosition(value: number): void {
    const { position } = this.#pipeline;
    const moved = { ...position, value: clamp(value, position.range) };
    this.#pipeline = { ...this.#pipeline, position: moved };
  }

  /** The `V` packet that reports the position at `now`. */
  report(now: number): Packet {
    const { value, last } = this.#pipeline.position;
    return { event: "V", value, lapse: lapseBetween(last, now) };
  }
}
