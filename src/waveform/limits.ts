// The limits on a waveform file, and the error messages that several readers share.
import { InputError } from "../errors.ts";

export const MAX_LINE_LENGTH = 1 << 20;
export const MAX_CHANNELS = 4096;
export const MAX_UNPACKED_BYTES = 2 ** 31;
/** Lines of title and comment before the first data. */
export const MAX_PREAMBLE = 500;
/** Edges that are read ahead to learn which lines there are, and where they start. */
export const MAX_LOOKAHEAD = 100_000;

export const ONE_CHANGE_PER_ROW =
  "the file has one change per row, and that layout is not supported; " +
  "log the levels of both CLK and DT in every row";

/**
 * A serial log often has one row for each change. At this rate a row lasts 20 ms, which the filters
 * accept as a step or a press. At 1 MHz they would remove every change as a spike.
 */
export const GIVE_A_RATE =
  "give the samples per second; if you do not know them, try --samplerate 50";

export function brokenAt(line: number, cause: string): InputError {
  return new InputError(`line ${line}: ${cause}`);
}

export function requireFewChannels(count: number): void {
  if (count > MAX_CHANNELS) throw new InputError(`the limit is ${MAX_CHANNELS} channels`);
}
