import type { Edge } from "../../src/core/edge.ts";
import { DeviceError } from "../../src/errors.ts";
import type { Bench } from "./bench_file.ts";
import type { Played } from "./checker.ts";
import type { Done, Order } from "./driver_worker.ts";

/** Drives the bench's GPIO outputs, using the daemon's own libgpiod binding. */
export class Driver {
  // The virtual bench runs a bundle, where the worker is JavaScript too.
  readonly #worker = new Worker(
    new URL(`driver_worker.${import.meta.url.split(".").at(-1)}`, import.meta.url),
    { type: "module" },
  );

  static async open(outputs: Bench["driver"]): Promise<Driver> {
    const driver = new Driver();
    await driver.#call(outputs);
    return driver;
  }

  async play(planned: readonly Edge[]): Promise<Played> {
    const { times, start } = await this.#call({
      times: Float64Array.from(planned, ({ time }) => time),
      changes: Uint8Array.from(planned, ({ line, level }) => line * 2 + level!),
    });
    const driven = planned.map((edge, i) => ({ ...edge, time: times[i]! }));
    // Edges at time 0 only set the starting levels, so they cannot be late.
    const delays = planned.map(({ time }, i) => time === 0 ? 0 : times[i]! - time);
    const late = delays.reduce((most, delay) => Math.max(most, delay), 0);
    return { planned, driven, start, late };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#call(null);
    this.#worker.terminate();
  }

  #call(message: Bench["driver"] | Order | null): Promise<Done> {
    this.#worker.postMessage(message);
    return new Promise((resolve, reject) => {
      this.#worker.onmessage = ({ data: { result, error } }) =>
        error ? reject(new DeviceError(`the driver: ${error}`)) : resolve(result);
    });
  }
}
