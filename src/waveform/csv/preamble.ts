// Reads the sample rate and the channels' names from the lines above a table.
import { SECOND } from "../../core/edge.ts";
import { rateOf, unitOf } from "../time.ts";
import { numberIn } from "./cells.ts";

export interface Metadata {
  readonly channelNames?: readonly string[];
  /** Samples per second. */
  readonly rate?: number;
  /** The program that wrote the file, if its time column has a special meaning. */
  readonly maker?: "sigrok" | "Rigol";
}

/** `; Channels (2/8): CLK, DT` */
const SIGROK_CHANNELS = /Channels \(\d+\/\d+\): (.*)/i;
/** `; Samplerate: 1 MHz` or `META samplerate: 1000000` */
const SIGROK_RATE = /^(?:[^\w\n]*|META )Samplerate: ([\w. ]+)/im;
/** `Time interval :,2.00 ms` or `Sample Interval,2e-3` */
const SCOPE_INTERVAL =
  /^[^\w\n]*(?:time|sampl\w+) interval[^\w\n]+([\d.,]*\d(?:e[-+]?\d+)?) ?(\w*)/im;

export function metadataIn(preamble: readonly string[]): Metadata {
  const text = preamble.join("\n").normalize("NFKC").replaceAll('"', "");
  const channelNames = text.match(SIGROK_CHANNELS)?.[1]?.trim().split(/ *[,;\t] */);
  const rate = rateOf(text.match(SIGROK_RATE)?.[1] ?? "");
  if (rate) return { channelNames, rate, maker: "sigrok" };
  const [, digits = "", unit] = text.match(SCOPE_INTERVAL) ?? [];
  const seconds = numberIn(digits) * unitOf(unit || "s")! / SECOND;
  return { channelNames, rate: seconds > 0 ? 1 / seconds : undefined };
}
