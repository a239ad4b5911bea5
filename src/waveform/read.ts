// Any waveform file as one stream of edges. The format is found from the content.
import { type Batch, CLK, DT, type Edge } from "../core/edge.ts";
import { causeOf, InputError } from "../errors.ts";
import { readCsv } from "./csv.ts";
import { delimiterOf } from "./csv_layout.ts";
import { isGpiomon, readGpiomon } from "./gpiomon.ts";
import { Input } from "./input.ts";
import { MOST_LINE_LENGTH, MOST_LOOKAHEAD, MOST_PREAMBLE } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { readSigrok } from "./sigrok.ts";
import { linesOf } from "./text.ts";
import { readVcd } from "./vcd.ts";

/** Rows of CSV that show whether its times have fractions. */
const SAMPLE_ROWS = 20;

/**
 * Reads a VCD, sigrok, CSV or gpiomon file (`-` is standard input) as batches for `decode`, with
 * times from the file's start. Needs permission to read it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createDecoder, decode, finish } from "@rotary-knob/rotary-knob";
 *
 * let decoder = createDecoder();
 * let end = 0;
 * const events = [];
 * for await (const batch of readWaveform("tests/corpus/reversal.vcd")) {
 *   const decoded = decode(decoder, batch);
 *   events.push(...decoded.events);
 *   [decoder, end] = [decoded.decoder, batch.now];
 * }
 * events.push(...finish(decoder, end));
 * assert.deepEqual(events.slice(0, 2).map(({ event }) => event), ["R", "L"]);
 * ```
 *
 * @throws {Error} If the file is broken or past a limit. The message names the line.
 */
export async function* readWaveform(
  path: string,
  options: WaveformOptions = {},
): AsyncGenerator<Batch> {
  try {
    using input = await Input.open(path);
    yield* withStartLevels(await readerFor(input, options));
  } catch (error) {
    // Deno's errors from the system carry a code, as ENOENT.
    const expected = error instanceof InputError || error instanceof Deno.errors.NotCapable ||
      (error instanceof Error && "code" in error);
    if (!expected) throw error;
    throw new InputError(`${path === "-" ? "standard input" : path}: ${causeOf(error)}`);
  }
}

async function readerFor(input: Input, options: WaveformOptions): Promise<AsyncIterable<Batch>> {
  const magic: number[] = [];
  for await (const chunk of input.chunks()) if (magic.push(...chunk.subarray(0, 4)) >= 4) break;
  if (String.fromCharCode(...magic).startsWith("PK\x03\x04")) {
    return readSigrok(await input.seekable(), options);
  }

  const head: string[] = [];
  let size = 0;
  let rows = 0;
  sniffing:
  for await (const { lines } of linesOf(input.chunks())) {
    for (const line of lines) {
      if (rows === 0 && /^\s*\$[a-z]/.test(line)) {
        return readVcd(linesOf(input.chunks(true)), options);
      }
      if (rows === 0 && isGpiomon(line)) return readGpiomon(linesOf(input.chunks(true)), options);
      if (rows > 0 || delimiterOf(line)) rows++;
      head.push(line);
      size += line.length;
      const enough = rows ? rows > SAMPLE_ROWS : head.length > MOST_PREAMBLE;
      if (enough || size > 4 * MOST_LINE_LENGTH) break sniffing;
    }
  }
  if (rows > 0) return readCsv(input, head, options);
  if (head.every((line) => line.trim() === "")) throw new InputError("it is empty");
  throw new InputError(
    `line 1 to ${head.length}: no data in a known format (VCD, sigrok .sr, CSV or gpiomon's text)`,
  );
}

/** Some files tell a line's level only when it first changes. The decoder needs both at once. */
async function* withStartLevels(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  let early: Edge[] | undefined = [];
  let now = 0;
  for await (const batch of batches) {
    if (!early) {
      yield batch;
      continue;
    }
    early = early.concat(batch.edges);
    now = batch.now;
    const seen = (line: number) => early!.some((edge) => edge.line === line);
    if (early.length > MOST_LOOKAHEAD || (seen(CLK) && seen(DT))) {
      yield { edges: backdated(early), now };
      early = undefined;
    }
  }
  if (early) yield { edges: backdated(early), now };
}

function backdated(edges: Edge[]): Edge[] {
  const firsts = [0, 1, 2].flatMap((line) => edges.find((edge) => edge.line === line) ?? []);
  return firsts.map((edge) => ({ ...edge, time: 0 }))
    .concat(edges.filter((edge) => !firsts.includes(edge)));
}
