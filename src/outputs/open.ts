// Opens the outputs that are on.
import type { Packet } from "../core/packet.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { KnobInfo, Output } from "./output.ts";
import { outputsOf } from "./table.ts";

/** After a signal to stop, how long the outputs get to deliver what is waiting. */
const HURRY_MS = 400;

/** All of a knob's outputs as one. */
export class Outputs implements AsyncDisposable {
  readonly #all: Output[] = [];
  readonly #hurry = new AbortController();

  /** Throws if one of them cannot work with these settings. */
  static async open(
    settings: KnobSettings,
    knob: KnobInfo,
    stopping: AbortSignal,
  ): Promise<Outputs> {
    await using cleanUp = new AsyncDisposableStack();
    const outputs = cleanUp.use(new Outputs());

    stopping.addEventListener("abort", () => setTimeout(() => outputs.#hurry.abort(), HURRY_MS));
    for (const row of outputsOf(settings)) {
      outputs.#all.push(await (await row.load()).open(settings, knob));
    }
    cleanUp.move();
    return outputs;
  }

  send(packet: Packet, turn: number, madeAt: number): void {
    for (const output of this.#all) output.send(packet, turn, madeAt);
  }

  moveTo(position: number): void {
    for (const output of this.#all) output.moveTo?.(position);
  }

  prepare(): void {
    for (const output of this.#all) output.prepare?.();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#all.map((output) => output.close(this.#hurry.signal)));
  }
}
