// What pasting does to text: it adds marks around each line, and can cut the first and the last.
import { InputError } from "../errors.ts";
import { cellsOf, delimiterOf, LEVEL } from "./csv/cells.ts";
import { isLevel } from "./csv/columns.ts";
import type { WaveformOptions } from "./options.ts";
import { type Lines, linesOf } from "./text.ts";

/** An indent or a quoting `>`. In a row of tabs, a first tab is an empty cell, and stays. */
const INDENT = /^[ \t>]+(?![ \t>])(?=[^\t]*$)|^[ >]+/;
/** Brackets around a row, or all of it after its time, but not those of `(s),(V),(V)`. */
const BRACKETS =
  /^(?:(\[?[\d.:]+\]?) (?:-> )?)?[([{<]{1,2}(?![^([{]*[)\]}](?![)\]}]?,? *$))(.*?)[)\]}>]{1,2},? *$/;
const ONE_LEVEL = `(?<![\\w.])(${LEVEL.source})(?![\\w.])`;
const HAS_LEVELS = new RegExp(
  `${ONE_LEVEL}.*${ONE_LEVEL}|\\b(clk|dt)\\b\\D{1,12}${ONE_LEVEL}`,
  "i",
);

const cleaned = (line: string) =>
  line.replace(INDENT, "").replace(BRACKETS, (_, time, row) => time ? `${time} -> ${row}` : row);

/** The lines as they were printed. The one with the number `cut` is left empty. */
export async function* cleanLines(
  chunks: AsyncIterable<Uint8Array>,
  cut = 0,
): AsyncGenerator<Lines> {
  for await (const stretch of linesOf(chunks)) {
    const lines = stretch.lines.map((line, i) =>
      stretch.first + i === cut ? "" : /^[\s>]|[)\]}>],? *$/.test(line) ? cleaned(line) : line
    );
    yield { ...stretch, lines };
  }
}

/** A line with `0` for each number and `w` for each word, which all rows of a file have alike. */
function shapeOf(line: string): string {
  return line.replace(/[a-z_]\w*/gi, (word) => isLevel(word) ? "0" : "w").replace(
    /-?\.?\d[\d.]*(w[-+]0?\d+)?/g,
    "0",
  )
    .replace(/\s+/g, " ").replace(/^\[/, "").trim();
}

/** Whether `line` is the end of a row like `next`, and its start is missing. */
export function isEndOf(line: string, next: string): boolean {
  return shapeOf(line).includes("0") && shapeOf(next).endsWith(shapeOf(line));
}

/** The same for a row that may still be readable. It has lost a value, or digits of its time. */
export function hasLostItsStart(line: string, next: string): boolean {
  const [cells, nextCells] = [line, next].map((one) => cellsOf(one, delimiterOf(next)).join(";"));
  const count = (one = "") => shapeOf(one.replaceAll(",", ".")).split("0").length;
  const isLater = /^(-|\d+[.,])/.test(nextCells!) &&
    parseFloat(line) > parseFloat(nextCells!.replace(",", "."));
  const startsAlike = /^[a-z]/i.test(line) && next.startsWith(line.match(/^\w+\W?/)![0]);
  return isEndOf(line, next) && !startsAlike && (count(cells) < count(nextCells) || isLater);
}

/** Reads one line, and says whether it held data. Throws an `InputError` if it cannot be read. */
type ReadLine = (line: string, number: number) => boolean;

/**
 * Tells what surrounds the data, such as a footer, a prompt or a cut last line, from damage within
 * it. A line that cannot be read is an error if it looks like data, or if more data follows it.
 */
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
      const start = shapeOf(line.match(/^.*\d/)?.[0] ?? "");
      const isShort = line.length < lastRow.length || /\b(tru?|fals?|hig?)$/i.test(line);
      if (!cut && start && isShort && shapeOf(lastRow).startsWith(start)) {
        cut = number;
      } else if (firstStray && looksLikeData(line)) throw firstStray;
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

export const noteOfCut = (line: number): string => `passed over line ${line}, which is cut short`;
