// The flags of the commands that read a waveform.
import { type Batch, SW } from "../core/edge.ts";
import { canPress, canTurn, pinsOf } from "../gpio/wiring.ts";
import { rateOf } from "../waveform/time.ts";
import type { Values } from "../settings/options.ts";
import type { Settings } from "../settings/table.ts";
import { note } from "./terminal.ts";
import { anyText, decimal, oneOf } from "../settings/values.ts";

export const WAVEFORM_FLAGS = {
  clk: {
    kind: anyText("NAME"),
    help:
      "the channel that is CLK: its name, or its number as in @2 (in a table, count the time column too)",
  },
  dt: { kind: anyText("NAME"), help: "the channel that is DT" },
  sw: { kind: anyText("NAME|none"), help: "the channel that is the button" },
  time: { kind: anyText("NAME|none"), help: "the time column, or none if each row is one sample" },
  samplerate: {
    kind: { placeholder: "RATE", allowed: "a rate such as 50, 50000 or 1MHz", read: rateOf },
    help: "samples per second, for a file that gives neither times nor a rate",
  },
  timeUnit: {
    kind: oneOf("s", "ms", "us", "ns"),
    help: "the unit of the times, for a file that does not state it",
  },
  threshold: {
    kind: decimal(-1e6, 1e6, "VOLTS"),
    help: "the voltage between low and high (default: found from the signal)",
  },
};

export async function* openWaveform(
  path: string,
  settings: Settings,
  flags: Values<typeof WAVEFORM_FLAGS>,
  onTable?: () => void,
): AsyncGenerator<Batch> {
  // Loaded only here, so that the daemon does not keep the readers in its memory.
  const { readWaveform } = await import("../waveform/read.ts");
  const sw = flags.sw ?? (canPress(settings) ? undefined : "none");
  const pins = pinsOf(settings).map((pin) => pin ?? NaN);
  for await (const batch of readWaveform(path, { ...flags, sw, pins, onNote: note, onTable })) {
    if (canTurn(settings)) yield batch;
    else yield { edges: batch.edges.filter(({ line }) => line === SW), now: batch.now };
  }
}
