// Reads any waveform file as one stream of edges. The format is found from the content.
import { type Batch, CLK, DT, type Edge, SW } from "../core/edge.ts";
import { causeOf, InputError } from "../errors.ts";
import { isRow, isValue } from "./csv/cells.ts";
import { namesIn } from "./csv/fields.ts";
import { logOf } from "./csv/log.ts";
import { readCsv } from "./csv/read.ts";
import { tableOf } from "./csv/table.ts";
import { complaintIn, isGpiomon, readGpiomon } from "./gpiomon.ts";
import { Input } from "./input.ts";
import { MAX_LINE_LENGTH, MAX_LOOKAHEAD, MAX_PREAMBLE } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { withPairByMotion } from "./order.ts";
import { cleanLines, hasLostItsStart, isEndOf, noteOfCut } from "./pasted.ts";
import { readSigrok } from "./sigrok.ts";
import { readVcd } from "./vcd.ts";

/** The rows that are examined to identify the columns. A pipe may be live, so it gets fewer. */
const SAMPLE_ROWS = { file: 500, pipe: 20 };

/**
 * Reads a VCD, sigrok, CSV, log or gpiomon file as batches for `decode`. The path `-` is standard
 * input. Times count from the start of the file. Needs `--allow-read`.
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
 * @throws {Error} If the file is damaged or exceeds a limit. The message names the line.
 */
export async function* readWaveform(
  path: string,
  options: WaveformOptions = {},
): AsyncGenerator<Batch> {
  const { timeUnit, samplerate = 1, threshold = 0 } = options;
  if (timeUnit !== undefined && !["s", "ms", "us", "ns"].includes(timeUnit)) {
    throw new RangeError(`timeUnit is ${timeUnit}, but must be s, ms, us or ns`);
  }
  if (!(samplerate > 0 && Number.isFinite(samplerate) && Number.isFinite(threshold))) {
    throw new RangeError("samplerate must be a number above 0, and threshold a number");
  }
  try {
    using input = await Input.open(path);
    const batches = withPairByMotion((more) => readerFor(input, more), options, input.isPipe);
    yield* withStartLevels(batches);
  } catch (error) {
    // Deno's errors from the system carry a code, such as ENOENT.
    const expected = error instanceof InputError || error instanceof Deno.errors.NotCapable ||
      (error instanceof Error && "code" in error);
    if (!expected) throw error;
    throw new InputError(`${path === "-" ? "standard input" : path}: ${causeOf(error)}`);
  }
}

/** Reads the first lines to find the format, and starts that format's reader from the beginning. */
async function readerFor(input: Input, options: WaveformOptions): Promise<AsyncIterable<Batch>> {
  const magic: number[] = [];
  for await (const chunk of input.chunks()) if (magic.push(...chunk.subarray(0, 4)) >= 4) break;
  if (String.fromCharCode(...magic).startsWith("PK\x03\x04")) {
    return readSigrok(await input.seekable(), options);
  }

  const head: string[] = [];
  let size = 0;
  let rows = 0;
  const isEnough = (sample: number) =>
    (rows ? rows > sample : head.length > MAX_PREAMBLE) || size > 4 * MAX_LINE_LENGTH;
  // Two neighbouring lines with the same two or more names are the start of a log.
  const goesOnAsLog = (line: string) =>
    namesIn(line).includes(",") && namesIn(line) === namesIn(head.at(-1) ?? "");
  let cut = 0;
  const text = (last = false) => cleanLines(input.chunks(last), cut);
  /** If `next` is the second non-empty line, and shows that the first is cut, ignores the first. */
  function checkFirstLine(next: string, isCut: typeof isEndOf): void {
    const [first, other] = head.filter(Boolean);
    if (!first || other || !isCut(first, next)) return;
    cut = head.indexOf(first) + 1;
    head[cut - 1] = "";
    options.onNote?.(noteOfCut(cut));
  }
  for await (const { lines } of text()) {
    for (const [i, line] of lines.entries()) {
      if (rows === 0 && /^\$[a-z]/.test(line.trim())) return readVcd(text(true), options);
      if (rows <= 1 && isGpiomon(line)) {
        checkFirstLine(line, isEndOf);
        head.push(line);
        if (!cut) checkFirstLine(lines[i + 1] ?? "", hasLostItsStart);
        return readGpiomon(text(true), options, input.isPipe);
      }
      if (!cut) checkFirstLine(line, hasLostItsStart);
      if (rows > 0 || isRow(line) || goesOnAsLog(line)) rows++;
      head.push(line);
      size += line.length;
      if (isEnough(SAMPLE_ROWS.file)) break;
    }
    if (isEnough(input.isPipe ? SAMPLE_ROWS.pipe : SAMPLE_ROWS.file)) break;
  }
  const table = logOf(head) ?? tableOf(head);
  if (table) {
    options.onTable?.();
    return readCsv(input, text, table, options);
  }
  const complaint = head.map(complaintIn).find(Boolean);
  if (complaint) throw new InputError(`no edges came, but this did: ${complaint}`);
  if (head.every((line) => line.trim() === "")) throw new InputError("the file is empty");
  if (head.filter((line) => isValue(line.trim())).length > head.length / 2) {
    throw new InputError("the file has one channel and no times, but a knob needs two, CLK and DT");
  }
  const limit = head.length > MAX_PREAMBLE
    ? `; the limit is ${MAX_PREAMBLE} lines before the data, so delete the text above the data`
    : "";
  const known = "VCD, sigrok .sr, CSV, gpiomon's text, or a log with levels such as CLK=1 DT=0";
  throw new InputError(`line 1 to ${head.length}: no data in a known format (${known})${limit}`);
}

/**
 * Some files give a line's level only when it first changes. The decoder needs the levels of CLK
 * and DT from the start, so edges are held back until both lines have appeared.
 */
async function* withStartLevels(batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  let early: Edge[] | undefined = [];
  let from = 0;
  let now = 0;
  for await (const batch of batches) {
    if (!early) {
      yield batch;
      continue;
    }
    early = early.concat(batch.edges);
    now = batch.now;
    const seen = (line: number) => early!.some((edge) => edge.line === line);
    if (early.length > MAX_LOOKAHEAD || (seen(CLK) && seen(DT))) {
      yield { edges: backdated(early, from), now };
      early = undefined;
    } else if (seen(SW) && !seen(CLK) && !seen(DT)) {
      // Presses can be decoded without CLK and DT, so they need not wait.
      yield { edges: early.splice(0), now: from = now };
    }
  }
  if (early) yield { edges: backdated(early, from), now };
}

/** Moves each line's first edge, which only tells its level, to the time `from`. */
function backdated(edges: Edge[], from: number): Edge[] {
  const lines = from === 0 ? [CLK, DT, SW] : [CLK, DT];
  const firsts = lines.flatMap((line) => edges.find((edge) => edge.line === line) ?? []);
  return firsts.map((edge) => ({ ...edge, time: from }))
    .concat(edges.filter((edge) => !firsts.includes(edge)));
}
