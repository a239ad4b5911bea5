// Reads a sigrok session (.sr). That is a ZIP archive with a text file `metadata` and raw samples.
// The samples are either in one entry, `logic-1`, or in parts: `logic-1-1`, `logic-1-2` and so on.
import { type Batch, type Edge, SECOND } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import { chooseChannels } from "./channels.ts";
import { GIVE_A_RATE, MAX_CHANNELS, MAX_LINE_LENGTH, MAX_UNPACKED_BYTES } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { linesOf } from "./text.ts";
import { rateOf } from "./time.ts";
import { listEntries, unpack, type ZipMember } from "./zip.ts";

export async function* readSigrok(
  file: Deno.FsFile,
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  const entries = listEntries(file);
  const metadata = await readMetadata(file, entries);
  const parts = sampleParts(entries, metadata.get("capturefile") ?? "logic-1");
  const rate = options.samplerate ?? rateOf(metadata.get("samplerate") ?? "");
  if (!rate) throw new InputError(`the file has no sample rate; ${GIVE_A_RATE}`);
  const width = Number(metadata.get("unitsize") ?? 1);
  if (!Number.isInteger(width) || width < 1 || width * 8 > MAX_CHANNELS) {
    throw new InputError(
      `the session's unitsize is ${width}; the limit is ${MAX_CHANNELS} channels`,
    );
  }
  const channels = [...metadata].flatMap(([key, name]) => {
    const id = Number(key.match(/^probe(\d+)$/)?.[1]) - 1;
    if (id >= width * 8) throw new InputError(`the channel ${quote(key)} does not fit in a sample`);
    return id >= 0 ? { name, id } : [];
  });

  const probes = chooseChannels(channels, options).flatMap((bit, line) =>
    bit === undefined ? [] : { line, mask: 1 << (bit & 7), at: bit >> 3, last: -1 }
  );
  const timeOf = (byte: number) => Math.round(Math.floor(byte / width) * (SECOND / rate));
  let size = 0;
  for (const part of parts) {
    for await (const chunk of unpack(file, part)) {
      const edges = probes.flatMap((one) => edgesOf(one, chunk, width, (at) => timeOf(size + at)));
      size += chunk.length;
      yield { edges: edges.sort((a, b) => a.time - b.time), now: timeOf(size) };
    }
  }
  if (size % width !== 0) throw new InputError("the file ends in the middle of a sample");
}

/** `mask` selects the line's bit, `at` is its offset in the next chunk, `last` its last value. */
type Probe = Record<"line" | "mask" | "at" | "last", number>;
type TimeOf = (at: number) => number;

function edgesOf(probe: Probe, chunk: Uint8Array, width: number, timeOf: TimeOf): Edge[] {
  const edges: Edge[] = [];
  const { line, mask } = probe;
  let { at, last } = probe;
  for (; at < chunk.length; at += width) {
    if ((chunk[at]! & mask) === last) continue;
    last = chunk[at]! & mask;
    edges.push({ time: timeOf(at), line, level: last ? 1 : 0 });
  }
  [probe.at, probe.last] = [at - chunk.length, last];
  return edges;
}

async function readMetadata(file: Deno.FsFile, entries: ZipMember[]): Promise<Map<string, string>> {
  const entry = entries.find(({ name }) => name === "metadata");
  if (!entry) {
    throw new InputError("the file is a ZIP archive, but not a sigrok session; export CSV or VCD");
  }
  if (entry.size > MAX_LINE_LENGTH) throw new InputError("the metadata is over the limit of 1 MiB");
  const values = new Map<string, string>();
  for await (const { lines } of linesOf(unpack(file, entry))) {
    for (const line of lines) {
      const at = line.indexOf("=");
      if (at > 0) values.set(line.slice(0, at).trim(), line.slice(at + 1).trim());
    }
  }
  return values;
}

function sampleParts(entries: ZipMember[], base: string): ZipMember[] {
  const numberOf = ({ name }: ZipMember) => name === base ? 1 : Number(name.slice(base.length + 1));
  const parts = entries.filter(({ name }) => name === base || name.startsWith(`${base}-`))
    .sort((a, b) => numberOf(a) - numberOf(b));
  if (parts.length === 0) throw new InputError("the file has no logic samples");
  const missing = parts.findIndex((part, i) => numberOf(part) !== i + 1);
  if (missing >= 0) throw new InputError(`part ${missing + 1} of the samples is missing`);
  if (parts.reduce((sum, { size }) => sum + size, 0) > MAX_UNPACKED_BYTES) {
    throw new InputError("the samples unpack to more than the limit of 2 GiB");
  }
  return parts;
}
