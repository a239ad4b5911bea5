// The one loop through which live lines, replay and the demo all pass.
import {
  createDecoder,
  decode,
  type Decoder,
  finish,
  report,
  withPosition,
} from "../core/decoder.ts";
import type { EdgeSource } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import type { Packet } from "../core/packet.ts";
import type { KnobEvent } from "../core/position.ts";

/** Called after every batch, with its events or none. The loop waits for a promise. */
export type OnEvents = (events: readonly KnobEvent[]) => void | Promise<void>;

export class Knob {
  readonly #source: EdgeSource;
  #decoder: Decoder;

  constructor(source: EdgeSource, options: DecoderOptions) {
    this.#source = source;
    this.#decoder = createDecoder(options);
  }

  /** Decodes until the source ends. It sleeps until an edge or the core's deadline, and only so. */
  async run(onEvents: OnEvents): Promise<void> {
    for (let batch, deadline = Infinity; (batch = await this.#source.next(deadline));) {
      const decoded = decode(this.#decoder, batch);
      this.#decoder = decoded.decoder;
      deadline = decoded.deadline;
      await onEvents(decoded.events);
    }
    await onEvents(finish(this.#decoder, this.#source.now()));
  }

  setPosition(value: number): void {
    this.#decoder = withPosition(this.#decoder, value);
  }

  report(): Packet {
    return report(this.#decoder, this.#source.now());
  }
}
