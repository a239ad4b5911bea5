// Decides what to do with a line that cannot be read. A footer, a shell prompt or a cut last line
// is ignored. A damaged line within the data is an error.
import { InputError } from "../errors.ts";
import { LEVEL } from "./csv/cells.ts";
import type { WaveformOptions } from "./options.ts";
import { isStartOf, noteOfCut } from "./pasted.ts";

/** A level that is not part of a longer word or number. */
const ONE_LEVEL = `(?<![\\w.])(${LEVEL.source})(?![\\w.])`;
/** Two levels, as in `then HIGH LOW`, or one level after a line's name, as in `CLK=0`. */
const HAS_LEVELS = new RegExp(
  `${ONE_LEVEL}.*${ONE_LEVEL}|\\b(clk|dt)\\b\\D{1,12}${ONE_LEVEL}`,
  "i",
);

/** Reads one line, and returns whether it held data. Throws an `InputError` if it is unreadable. */
type ReadLine = (line: string, number: number) => boolean;

/**
 * Wraps `readLine`, so that an unreadable line is an error only if it looks like data, or if more
 * data follows it. `end` gives notes about ignored lines that may have held levels.
 */
export function skippingSurroundings(
  readLine: ReadLine,
  looksLikeData: (line: string) => boolean,
  { onNote }: WaveformOptions,
  isHeading: (line: string) => boolean = () => false,
): { read(line: string, number: number): void; end(): void } {
  let firstError: InputError | undefined;
  let lastRow = "";
  // Both are line numbers, or 0 if there is no such line.
  let cut = 0, firstIgnored = 0;
  let ignored = 0;
  return {
    read(line, number) {
      // A terminal shows Ctrl-C wherever the output has got to, which may be inside a line.
      const wasStopped = line.includes("^C");
      let isRow = false;
      try {
        isRow = readLine(wasStopped ? line.replaceAll("^C", "") : line, number);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        firstError ??= error;
      }
      if (isRow && firstError) throw firstError;
      if (isRow) [lastRow, cut] = [line, 0];
      if (isRow || wasStopped) return;
      // The first line that looks like a cut row is allowed, and `cut` is its number. After an
      // error, any other line that looks like data is fatal.
      if (!cut && isStartOf(line, lastRow)) cut = number;
      else if (firstError && looksLikeData(line)) throw firstError;
      if (HAS_LEVELS.test(line) && !isHeading(line) && ignored++ === 0) firstIgnored = number;
    },
    end() {
      const rows = `${ignored} ${ignored > 1 ? "rows" : "row"} with levels`;
      if (ignored && firstIgnored !== cut) {
        onNote?.(`ignored ${rows} in a different layout, starting at line ${firstIgnored}`);
      }
      if (cut) onNote?.(noteOfCut(cut));
    },
  };
}
