// The daemon's first half, for one knob: from its edges to its events. It also keeps the position,
// in the state file and for the control port.
import { type EdgeSource, MS } from "../core/edge.ts";
import type { Packet } from "../core/packet.ts";
import type { Warn } from "../errors.ts";
import { answerRequests } from "../net/control.ts";
import { bind } from "../net/socket.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { controlOf } from "../settings/table.ts";
import { Monitor } from "../status/monitor.ts";
import { Knob, type OnPass } from "./knob.ts";
import type { Slot } from "./panel.ts";
import { StateFile } from "./state_file.ts";

/** A source of edges, with what `status` says about it. */
export interface LabelledSource extends EdgeSource {
  readonly description: string;
  /** How many times faster than real time its clock runs. It is used for an event's age. */
  readonly speed?: number;
}

export interface Hooks {
  /** Called once the knob answers `status` and its control port. */
  onReady?(source: LabelledSource): void;
  /** Called after the outputs have been given the events. */
  readonly onPass?: OnPass;
}

export class Reader implements AsyncDisposable {
  readonly #settings: KnobSettings;
  readonly #warn: Warn;
  readonly #knob: Knob;
  readonly #saver: StateFile | undefined;
  /** Absent until the knob runs. */
  #slot: Slot | undefined;
  #positionBeforeBatch = 0;

  constructor(settings: KnobSettings, warn: Warn) {
    this.#settings = settings;
    this.#warn = warn;
    this.#knob = new Knob(settings);
    if (settings.stateFile !== undefined) this.#saver = new StateFile(settings.stateFile, warn);
  }

  /** Restores the saved position. Throws if another daemon has the state file. */
  async load(): Promise<void> {
    this.setPosition(await this.#saver?.load() ?? this.#knob.position);
    // Create the state file now, because only a file that exists can be locked against a second
    // daemon.
    await this.save();
  }

  async save(): Promise<void> {
    await this.#saver?.flush();
  }

  /** It may be called before the knob runs. The outputs then learn the position as it starts. */
  setPosition(value: number): void {
    this.#knob.setPosition(value);
    this.#keepPosition();
    this.#slot?.moveTo(this.#knob.position);
  }

  /** Runs until the source ends. */
  async run(source: LabelledSource, slot: Slot, { onReady, onPass }: Hooks): Promise<void> {
    const [settings, knob, { speed = 1 }] = [this.#settings, this.#knob, source];
    await using _control = this.#openControlPort(source);
    const monitor = new Monitor(settings, this.#warn);
    this.#slot = slot;
    slot.moveTo(knob.position);
    slot.showAs(source.description, () => ({
      ...monitor.report(source.now()),
      position: knob.position,
      contacts: knob.contacts,
      recent: () => monitor.recent!.report(source.now(), settings),
    }));
    onReady?.(source);
    await knob.run(source, (pass, batch) => {
      for (const { event, value, lapse, turn, time } of pass.events) {
        const madeAt = performance.now() - Math.max(0, source.now() - time) / MS / speed;
        slot.send({ knob: settings.name, event, value, lapse, turn, madeAt });
      }
      slot.prepare();
      monitor.add(batch.edges, this.#positionBeforeBatch);
      if (pass.events.length > 0) this.#keepPosition();
      return onPass?.(pass, batch);
    });
    // The outputs may take long to deliver what is waiting, so save before they close.
    await this.save();
  }

  #keepPosition(): void {
    this.#positionBeforeBatch = this.#knob.position;
    this.#saver?.update(this.#knob.position);
  }

  #openControlPort(source: LabelledSource): AsyncDisposable | undefined {
    const control = controlOf(this.#settings);
    if (!control) return undefined;
    const answer = ({ event, value }: Packet) => {
      if (event === "S") this.setPosition(value);
      return this.#knob.report(source.now());
    };
    const stop = new AbortController();
    const answering = answerRequests(bind(control), answer, stop.signal);
    return {
      [Symbol.asyncDispose]() {
        stop.abort();
        return answering;
      },
    };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#saver?.[Symbol.asyncDispose]();
  }
}
