import type { EdgeSource } from "../core/edge.ts";
import { type DecoderOptions, withoutNulls } from "../core/options.ts";
import type { KnobEvent } from "../core/position.ts";
import { openLines } from "../gpio/live.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { Knob } from "../daemon/knob.ts";

/** If the caller falls further behind, the oldest events are dropped. The position stays right. */
const MAX_WAITING = 4096;

/** Options for {@linkcode watchKnob} and {@linkcode simulateKnob}. */
export interface WatchOptions extends Wiring, DecoderOptions {
  /** Ends the iteration and releases the lines. */
  readonly signal?: AbortSignal;
  /** Called with a message when the kernel has lost edges, or a word of a script has no effect. */
  readonly onWarning?: (message: string) => void;
}

/**
 * Yields the events of a live knob. Times count from the start of the iteration. The lines are read
 * in the background, so no step is lost while the loop's body awaits. Needs `--allow-ffi`.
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
 * @throws {Error} If libgpiod, the chip or a line is not available, or the chip is unplugged.
 */
export function watchKnob(options: WatchOptions = {}): AsyncGenerator<KnobEvent> {
  const { onWarning, ...wiring } = withoutNulls(options);
  return eventsFrom(
    options,
    (signal) => openLines(wiring, onWarning ?? (() => {}), signal, "shared"),
  );
}

/** Decodes a source in the background. `open` must give a source that ends when its signal aborts. */
export async function* eventsFrom(
  options: WatchOptions,
  open: (signal: AbortSignal) => EdgeSource | Promise<EdgeSource & Disposable>,
): AsyncGenerator<KnobEvent> {
  const knob = new Knob(options);
  const loopEnded = new AbortController();
  const signal = AbortSignal.any([loopEnded.signal, options.signal ?? loopEnded.signal]);
  const lines = await open(signal);
  using _opened = Symbol.dispose in lines ? lines as Disposable : undefined;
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
    loopEnded.abort();
    await settled;
  }
}
