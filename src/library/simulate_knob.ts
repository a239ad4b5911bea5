import { withoutNulls } from "../core/options.ts";
import type { KnobEvent } from "../core/position.ts";
import { InputError } from "../errors.ts";
import { parseScript } from "../simulate/script.ts";
import { simulatedSources } from "../simulate/source.ts";
import { VirtualPanel } from "../simulate/virtual_panel.ts";
import { eventsFrom, type WatchOptions } from "./watch_knob.ts";

/**
 * Yields what {@linkcode watchKnob} would if a hand did what the script says, and then ends. The
 * script has the words of the `simulate` command, and plays in real time. Needs no permission.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * const events = await Array.fromAsync(simulateKnob("50/s 2R click", { step: 5 }));
 * assert.deepEqual(events.map(({ event, value }) => event + value), ["R5", "R10", "C10"]);
 * ```
 *
 * @throws {RangeError} If the script has a wrong word, or an option a value that is not allowed.
 */
export function simulateKnob(
  script: string,
  options: WatchOptions = {},
): AsyncGenerator<KnobEvent> {
  return eventsFrom(options, (signal) => {
    try {
      const panel = new VirtualPanel([{ ...withoutNulls(options), name: "" }]);
      const steps = parseScript(script);
      for (const warning of panel.check(steps)) options.onWarning?.(warning);
      return simulatedSources([{ steps, givenAt: -Infinity }].values(), panel, signal)[0]!;
    } catch (error) {
      throw error instanceof InputError
        ? new RangeError(`Cannot simulate: ${error.message}`)
        : error;
    }
  });
}
