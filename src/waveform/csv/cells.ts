// A line of a table as cells.
import { isDate, numberOf } from "../time.ts";

/** The cells of a row, trimmed and unquoted, without empty ones at the end. */
export function cellsOf(line: string, delimiter: string): string[] {
  // A unit in brackets belongs to the word before it, as in `Time [s] A B`.
  if (delimiter === " ") {
    return line.match(/"[^"]*"|\S+(?: [([]\S*[)\]])?/g)?.map((c) => c.replaceAll('"', "")) ?? [];
  }
  const cells = line.includes('"') ? splitQuoted(line, delimiter) : line.split(delimiter);
  for (let i = 0; i < cells.length; i++) cells[i] = cells[i]!.trim();
  while (cells.at(-1) === "") cells.pop();
  return cells;
}

function splitQuoted(line: string, delimiter: string): string[] {
  const cells = [""];
  line.split('"').forEach((piece, i) => {
    const [first, ...others] = i % 2 ? [piece] : piece.split(delimiter);
    cells[cells.length - 1] += first!;
    for (const cell of others) cells.push(cell);
  });
  return cells;
}

/** What most likely separates the cells of this line. */
export function delimiterOf(line: string): string {
  const mark = [";", "\t", "|", ","].find((mark) => line.trim().includes(mark)) ?? " ";
  // In `0,5 1 1` the comma is a decimal one.
  return mark === "," && /^\s*-?\d+,\d+( +-?\d+(,\d+)?){2,}\s*$/.test(line) ? " " : mark;
}

/** A number, with either decimal mark, or a date. */
export function isValue(cell = ""): boolean {
  return !Number.isNaN(numberOf(cell.replace(",", "."))) || isDate(cell);
}

/** What analysers and simulators write for a level that they do not know. */
export function isUnknown(cell: string): boolean {
  return /^[xz]$/i.test(cell);
}

/**
 * Whether a line begins as a row of data does, with a value in its first cell that is not empty.
 */
export function isRow(line: string): boolean {
  const delimiter = delimiterOf(line);
  const cells = cellsOf(line, delimiter).filter(Boolean);
  // Any sentence has spaces, so there it takes more than one number.
  if (delimiter === " ") return cells.length > 1 && cells.every((c) => isValue(c) || isUnknown(c));
  return cells.length > 1 && isValue(cells[0]);
}

/** A comment has no delimiter, unlike a row that begins with a spreadsheet's #DIV/0!. */
export function isComment(line: string): boolean {
  return /^\s*"?(#[^,;\t|]*$|;\s?[a-z]|META )/i.test(line);
}
