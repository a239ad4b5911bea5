// Opens the outputs that are set. Each is loaded only if it is used, to keep a plain daemon small.
import type { Packet } from "../core/packet.ts";
import type { Endpoint } from "../net/socket.ts";
import type { ExecOptions } from "./exec.ts";
import type { KeyOptions } from "./keys.ts";
import type { MqttOptions } from "./mqtt/open.ts";
import type { KnobInfo, Output } from "./output.ts";
import type { VolumeOptions } from "./volume/open.ts";
import { openUdp } from "./udp.ts";

export interface OutputOptions
  extends Partial<ExecOptions & KeyOptions & MqttOptions & VolumeOptions> {
  readonly listeners: readonly Endpoint[];
}

/** After a signal to stop, how long the outputs get to deliver what is waiting. */
const HURRY_MS = 400;

/** All of a knob's outputs as one. */
export class Outputs implements AsyncDisposable {
  readonly #all: Output[] = [];
  readonly #hurry = new AbortController();

  /** Throws if one of them cannot work with these options. */
  static async open(
    options: OutputOptions,
    knob: KnobInfo,
    stopping: AbortSignal,
  ): Promise<Outputs> {
    const { listeners, volume, keys, mqttUrl, exec } = options;
    await using cleanUp = new AsyncDisposableStack();
    const outputs = cleanUp.use(new Outputs());
    const all = outputs.#all;
    stopping.addEventListener("abort", () => setTimeout(() => outputs.#hurry.abort(), HURRY_MS));
    // UDP comes first, so that nothing delays its packets.
    all.push(...listeners.map((listener) => openUdp(listener, knob.warn)));
    if (volume) {
      all.push(await (await import("./volume/open.ts")).openVolume({ ...options, volume }, knob));
    }
    if (keys) all.push((await import("./keys.ts")).openKeys({ ...options, keys }, knob));
    if (exec) all.push((await import("./exec.ts")).openExec({ ...options, exec }, knob));
    if (mqttUrl) {
      all.push(await (await import("./mqtt/open.ts")).openMqtt({ ...options, mqttUrl }, knob));
    }
    cleanUp.move();
    return outputs;
  }

  send(packet: Packet, turn: number): void {
    for (const output of this.#all) output.send(packet, turn);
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
