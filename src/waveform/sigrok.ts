// sigrok's session: a ZIP of `metadata` and raw samples, in `logic-1` or in `logic-1-1`, `-2` ...
import { type Batch, type Edge, type Level, SECOND } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import { chooseChannels } from "./channels.ts";
import { MOST_CHANNELS, MOST_LINE_LENGTH, MOST_UNPACKED_BYTES } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { linesOf } from "./text.ts";
import { rateOf } from "./time.ts";
import { type Entry, listEntries, unpack } from "./zip.ts";

export async function* readSigrok(
  file: Deno.FsFile,
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  const entries = listEntries(file);
  const metadata = await readMetadata(file, entries);
  const parts = sampleParts(entries, metadata.get("capturefile") ?? "logic-1");
  const rate = options.samplerate ?? rateOf(metadata.get("samplerate") ?? "");
  if (!rate) throw new InputError("it has no sample rate; give one, as in --samplerate 1MHz");
  const width = Number(metadata.get("unitsize") ?? 1);
  if (!Number.isInteger(width) || width < 1 || width * 8 > MOST_CHANNELS) {
    throw new InputError(`its unitsize is ${width}; the limit is ${MOST_CHANNELS} channels`);
  }
  const channels = [...metadata].flatMap(([key, name]) => {
    const id = Number(key.match(/^probe(\d+)$/)?.[1]) - 1;
    if (id >= width * 8) throw new InputError(`its ${quote(key)} does not fit in a sample`);
    return id >= 0 ? { name, id } : [];
  });

  const scanner = new Scanner(width, chooseChannels(channels, options), SECOND / rate);
  for (const part of parts) {
    for await (const chunk of unpack(file, part)) yield scanner.scan(chunk);
  }
  if (scanner.midSample) throw new InputError("it ends in the middle of a sample");
}

async function readMetadata(file: Deno.FsFile, entries: Entry[]): Promise<Map<string, string>> {
  const entry = entries.find(({ name }) => name === "metadata");
  if (!entry) throw new InputError("it is a ZIP archive but no sigrok session; export CSV or VCD");
  if (entry.size > MOST_LINE_LENGTH) throw new InputError("its metadata is over the limit, 1 MiB");
  const values = new Map<string, string>();
  for await (const { lines } of linesOf(unpack(file, entry))) {
    for (const line of lines) {
      const at = line.indexOf("=");
      if (at > 0) values.set(line.slice(0, at).trim(), line.slice(at + 1).trim());
    }
  }
  return values;
}

function sampleParts(entries: Entry[], base: string): Entry[] {
  const numberOf = ({ name }: Entry) => name === base ? 1 : Number(name.slice(base.length + 1));
  const parts = entries.filter(({ name }) => name === base || name.startsWith(`${base}-`))
    .sort((a, b) => numberOf(a) - numberOf(b));
  if (parts.length === 0) throw new InputError("it has no logic samples");
  const missing = parts.findIndex((part, i) => numberOf(part) !== i + 1);
  if (missing >= 0) throw new InputError(`part ${missing + 1} of its samples is missing`);
  if (parts.reduce((sum, { size }) => sum + size, 0) > MOST_UNPACKED_BYTES) {
    throw new InputError("it unpacks to more than the limit of 2 GiB");
  }
  return parts;
}

/** Finds the changes of some bits in a stream of samples that are `width` bytes each. */
class Scanner {
  readonly #width: number;
  readonly #period: number;
  readonly #probes: { line: number; byte: number; bit: number; level: number }[];
  /** The knob's bits in a 32-bit word of samples. 0 if samples do not fit a word evenly. */
  readonly #wordMask: number;
  #rest: Uint8Array = new Uint8Array();
  #samples = 0;

  constructor(width: number, bits: (number | undefined)[], period: number) {
    this.#width = width;
    this.#period = period;
    this.#probes = bits.flatMap((bit, line) =>
      bit === undefined ? [] : { line, byte: bit >> 3, bit: bit & 7, level: -1 }
    );
    this.#wordMask = 0;
    for (let at = 0; 4 % width === 0 && at < 4; at += width) {
      for (const { byte, bit } of this.#probes) this.#wordMask |= 1 << 8 * (at + byte) + bit;
    }
  }

  get midSample(): boolean {
    return this.#rest.length > 0;
  }

  scan(chunk: Uint8Array): Batch {
    const width = this.#width;
    const mask = this.#wordMask;
    let bytes = chunk;
    if (this.midSample) {
      bytes = new Uint8Array(this.#rest.length + chunk.length);
      bytes.set(this.#rest);
      bytes.set(chunk, this.#rest.length);
    }
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const end = bytes.length - bytes.length % width;
    const edges: Edge[] = [];
    for (let at = 0; at < end; at += width) {
      // Most samples repeat the one before: pass over them a word at a time.
      while (
        mask !== 0 && at > 0 && at + 4 < end &&
        ((view.getInt32(at, true) ^ view.getInt32(at - width, true)) & mask) === 0
      ) at += 4;
      for (const probe of this.#probes) {
        const level = (bytes[at + probe.byte]! >> probe.bit & 1) as Level;
        if (level === probe.level) continue;
        probe.level = level;
        const time = Math.round((this.#samples + at / width) * this.#period);
        edges.push({ time, line: probe.line, level });
      }
    }
    this.#rest = Uint8Array.from(bytes.subarray(end));
    this.#samples += end / width;
    return { edges, now: Math.round(this.#samples * this.#period) };
  }
}
