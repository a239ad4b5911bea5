// Opens the outputs that are on.
import type { Packet } from "../core/packet.ts";
import { agoOf } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { KnobInfo, Output } from "./output.ts";
import { type OutputRow, outputsOf } from "./table.ts";

/** After a signal to stop, how long the outputs get to deliver what is waiting. */
const HURRY_MS = 400;

export interface OutputReport {
  readonly ok: boolean;
  /** Where it goes and its last trouble, in words. */
  readonly detail: string;
  readonly trouble: { readonly message: string; readonly secondsAgo: number } | null;
}

/** All of a knob's outputs as one. */
export class Outputs implements AsyncDisposable {
  readonly #all: Output[] = [];
  readonly #reporters = new Map<string, () => OutputReport>();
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
    for (const row of outputsOf(settings)) await outputs.#add(row, settings, knob);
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

  report(): Record<string, OutputReport> {
    return Object.fromEntries([...this.#reporters].map(([name, report]) => [name, report()]));
  }

  async #add(row: OutputRow, settings: KnobSettings, knob: KnobInfo): Promise<void> {
    let last: { message: string; at: number } | undefined;
    function warn(message: string): void {
      last = { message, at: performance.now() };
      knob.warn(message);
    }
    const output = await (await row.load()).open(settings, { ...knob, warn });
    this.#all.push(output);
    this.#reporters.set(row.name, () => {
      const { ok, detail = row.label(settings) } = output.state();
      const trouble = last &&
        { message: last.message, secondsAgo: Math.round(performance.now() - last.at) / 1000 };
      const told = trouble
        ? ` Last trouble, ${agoOf(trouble.secondsAgo)}: ${trouble.message}.`
        : "";
      return { ok, detail: `Sends to ${detail}.${told}`, trouble: trouble ?? null };
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#all.map((output) => output.close(this.#hurry.signal)));
  }
}
