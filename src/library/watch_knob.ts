import { type DecoderOptions, withoutNulls } from "../core/options.ts";
import type { KnobEvent } from "../core/position.ts";
import { openLines } from "../gpio/live.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { Knob } from "../daemon/knob.ts";

/** When more events wait, the oldest is dropped. The newest one has the position anyway. */
const MAX_WAITING = 4096;

/** Options for {@linkcode watchKnob}. */
export interface WatchOptions extends Wiring, DecoderOptions {
  /** Ends the iteration and releases the lines. */
  readonly signal?: AbortSignal;
  /** Is told when edges were lost. */
  readonly onWarning?: (message: string) => void;
}

/**
 * The events of a live knob, with times from the start of the iteration. Needs `--allow-ffi`.
 * The lines are read all the while, so a slow loop body loses no step.
 *
 * ```ts
 * import assert from "node:assert/strict";
 *
 * async function showVolume(chip?: string) {
 *   const signal = AbortSignal.timeout(60_000);
 *   for await (const { value } of watchKnob({ chip, min: 0, max: 11, signal })) console.log(value);
 * }
 * await assert.rejects(showVolume("no-such-chip"), /libgpiod|GPIO/);
 * ```
 *
 * @throws {RangeError} If an option has a value that is not allowed.
 * @throws {Error} If the library, the chip or a line cannot be had, or the chip goes away.
 */
export async function* watchKnob(options: WatchOptions = {}): AsyncGenerator<KnobEvent> {
  options = withoutNulls(options);
  const knob = new Knob(options);
  const left = new AbortController();
  const signal = AbortSignal.any([left.signal, options.signal ?? left.signal]);
  using lines = await openLines(options, options.onWarning ?? (() => {}), signal);
  let waiting: KnobEvent[] = [];
  let wake = () => {};
  let running = true;
  const ended = knob.run(lines, ({ events }) => {
    if (events.length > 0) waiting = waiting.concat(events).slice(-MAX_WAITING);
    wake();
  });
  // The lines may be released only after the loop has stopped waiting on them.
  const settled = ended.catch(() => {}).then(() => {
    running = false;
    wake();
  });
  try {
    while (!signal.aborted && (running || waiting.length > 0)) {
      if (waiting.length > 0) yield waiting.shift()!;
      else await new Promise<void>((resolve) => wake = resolve);
    }
    await ended;
  } finally {
    left.abort();
    await settled;
  }
}
