// What pasting does to text: it adds marks around each line, and can cut the first and the last.

import { cellsOf, delimiterOf } from "./csv/cells.ts";
import { isLevel } from "./csv/columns.ts";

import { type Lines, linesOf } from "./text.ts";

/** An indent or a quoting `>`. In a row of tabs, a first tab is an empty cell, and stays. */
const INDENT = /^[ \t>]+(?![ \t>])(?=[^\t]*$)|^[ >]+/;
/** Brackets around a row, or all of it after its time, but not those of `(s),(V),(V)`. */
const BRACKETS =
  /^(?:(\[?[\d.:]+\]?) (?:-> )?)?[([{<]{1,2}(?![^([{]*[)\]}](?![)\]}]?,? *$))(.*?)[)\]}>]{1,2},? *$/;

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
  const words = line.replace(/[a-z_]\w*/gi, (word) => isLevel(word) ? "0" : "w");
  return words.replace(/-?\.?\d[\d.]*(w[-+]\d+)?/g, "0").replace(/^\[|(?<=\s)\s+/g, "").trim();
}

/** Whether `line` is the start of a row like `before`. Half of `False` can be as long as `True`. */
export function isStartOf(line: string, before: string): boolean {
  const start = shapeOf(line.match(/^.*\d/)?.[0] ?? "");
  const isShort = line.length < before.length || /\b(tru?|fals?|hig?)$/i.test(line);
  return isShort && start !== "" && shapeOf(before).startsWith(start);
}

/** Whether `line` is the end of a row like `next`, and its start is missing. */
export function isEndOf(line: string, next: string): boolean {
  return shapeOf(line).includes("0") && shapeOf(next).endsWith(shapeOf(line));
}

/** The same for a row that may still be readable. It has lost a value, or digits of its time. */
export function hasLostItsStart(line: string, next: string): boolean {
  const [cells = "", others = ""] = [line, next].map((one) =>
    cellsOf(one, delimiterOf(next)).join(";").replaceAll(",", ".")
  );
  const hasFewer = shapeOf(cells).split("0").length < shapeOf(others).split("0").length;
  // Of the time 0.130, only 130 may be left.
  const isLater = /^\.?\d+[; ]/.test(cells) && /^-?\d+\./.test(others) &&
    parseFloat(cells) > parseFloat(others);
  const hasFirstWord = next.startsWith(line.match(/^[a-z]\w*\W?/i)?.[0] ?? "\n");
  return isEndOf(line, next) && !hasFirstWord && (hasFewer || isLater);
}

export const noteOfCut = (line: number): string => `passed over line ${line}, which is cut short`;
