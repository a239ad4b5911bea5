// Tells what surrounds the data, such as a footer, a prompt or a cut last line, from damage within it.
import { InputError } from "../errors.ts";
import { LEVEL } from "./csv/cells.ts";
import type { WaveformOptions } from "./options.ts";
import { isStartOf, noteOfCut } from "./pasted.ts";

const ONE_LEVEL = `(?<![\\w.])(${LEVEL.source})(?![\\w.])`;
const HAS_LEVELS = new RegExp(
  `${ONE_LEVEL}.*${ONE_LEVEL}|\\b(clk|dt)\\b\\D{1,12}${ONE_LEVEL}`,
  "i",
);

/** Reads one line, and says whether it held data. Throws an `InputError` if it cannot be read. */
type ReadLine = (line: string, number: number) => boolean;

/** A line that cannot be read is an error if it looks like data, or if more data follows it. */
export function skippingSurroundings(
  readLine: ReadLine,
  looksLikeData: (line: string) => boolean,
  { onNote }: WaveformOptions,
  isHeading: (line: string) => boolean = () => false,
): { read(line: string, number: number): void; end(): void } {
  let firstStray: InputError | undefined;
  let [lastRow, cut, firstPassed, passed] = ["", 0, 0, 0];
  return {
    read(line, number) {
      // A terminal shows Ctrl-C wherever the output has got to, which may be inside a line.
      const wasStopped = line.includes("^C");
      let isRow = false;
      try {
        isRow = readLine(wasStopped ? line.replaceAll("^C", "") : line, number);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        firstStray ??= error;
      }
      if (isRow && firstStray) throw firstStray;
      if (isRow) [lastRow, cut] = [line, 0];
      if (isRow || wasStopped) return;
      if (!cut && isStartOf(line, lastRow)) cut = number;
      else if (firstStray && looksLikeData(line)) throw firstStray;
      if (HAS_LEVELS.test(line) && !isHeading(line) && passed++ === 0) firstPassed = number;
    },
    end() {
      const rows = `${passed} ${passed > 1 ? "rows" : "row"} with levels`;
      if (passed && firstPassed !== cut) {
        onNote?.(`passed over ${rows}, unlike the others, from line ${firstPassed} on`);
      }
      if (cut) onNote?.(noteOfCut(cut));
    },
  };
}
