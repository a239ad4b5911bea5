// Opens the outputs that are on.
import type { Packet } from "../core/packet.ts";
import { agoOf } from "../errors.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { within } from "../waiting.ts";
import type { KnobInfo, Output, OutputState } from "./output.ts";
import { lettersTakenFrom, type OutputRow, outputsOf } from "./table.ts";

/** After a signal to stop, how long the outputs get to deliver what is waiting. */
const HURRY_MS = 400;
/** How long `status` waits for an output to check itself. */
const CHECK_MS = 700;

export interface OutputReport {
  readonly ok: boolean;
  /** Where the events go, and the output's last warning, as sentences. */
  readonly detail: string;
  readonly trouble: { readonly message: string; readonly secondsAgo: number } | null;
  readonly notes?: readonly string[];
}

/** All of a knob's outputs as one. */
export class Outputs implements AsyncDisposable {
  readonly #all: Output[] = [];
  readonly #reporters = new Map<string, () => Promise<OutputReport>>();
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

  /** Has every output check itself, all at the same time. */
  async report(): Promise<Record<string, OutputReport>> {
    const reports = [...this.#reporters].map(async ([name, report]) => [name, await report()]);
    return Object.fromEntries(await Promise.all(reports));
  }

  async #add(row: OutputRow, settings: KnobSettings, knob: KnobInfo): Promise<void> {
    let last: { message: string; at: number } | undefined;
    function warn(message: string): void {
      last = { message, at: performance.now() };
      knob.warn(message);
    }
    const output = await (await row.load()).open(settings, { ...knob, warn });
    const taken = lettersTakenFrom(row, settings);
    const send: Output["send"] = (packet, turn, madeAt) => {
      if (!taken.has(packet.event)) output.send(packet, turn, madeAt);
    };
    this.#all.push(taken.size > 0 ? { ...output, send } : output);
    this.#reporters.set(row.name, async () => {
      const state: OutputState | undefined = await within(CHECK_MS, Promise.try(output.state));
      const { ok = false, detail = row.label(settings), notes } = state ?? {};
      const trouble = last &&
        { message: last.message, secondsAgo: Math.round(performance.now() - last.at) / 1000 };
      const sentences = [
        `${ok ? "Sends" : "Cannot send"} to ${detail}.`,
        !state && "It did not answer in time.",
        trouble && !notes?.includes(trouble.message) &&
        `Last warning, ${agoOf(trouble.secondsAgo)}: ${trouble.message}.`,
      ];
      return { ok, detail: sentences.filter(Boolean).join(" "), trouble: trouble ?? null, notes };
    });
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await Promise.all(this.#all.map((output) => output.close(this.#hurry.signal)));
  }
}
