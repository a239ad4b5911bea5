// A line of a table as cells.
import { isStamp, numberOf, TIME_OF_DAY } from "../time.ts";

export const LEVEL = /[01]|high|low|true|false/;
const LEVEL_WORD = /^(?:(high|true)|low|false)$/i;
/** CLK and DT in one value: `10`, `0b10` or `2`. */
export const BOTH_LINES = /^(?:(?:0b)?[01]{1,2}|[23])$/;

export const bothIn = (cell: string): number => Number(/^[01]{2}$/.test(cell) ? `0b${cell}` : cell);

/** A time that is set off before the row, as `14:02:10.112 -> `, `[6.01] ` or `6.01: `. */
const STAMP = `(?<stamp>${TIME_OF_DAY.source}|\\d[\\d.]*(?=[\\]:]| ->))`;
const PREFIX = new RegExp(`^\\t*(?:\\[ *)?${STAMP}\\]?:? +(?:-?> *)?(?![,;|]|[AP]M)`);
/** Between spaces, a unit belongs to what stands before it, as in `Time [s]` and `3.3 V`. */
const SPACED = /"[^"]*"|(?:\S*\d|[tT]ime) (?:m?V|[mµun]?s)(?!\S)|\S+(?: [([]\S*[)\]])?/g;

/** The cells of a row, trimmed and unquoted, without empty ones at the end. */
export function cellsOf(line: string, delimiter: string): string[] {
  const prefix = line.includes(" ") && line.match(PREFIX);
  if (prefix) return [prefix.groups!.stamp!, ...cellsOf(line.slice(prefix[0].length), delimiter)];
  if (delimiter === " ") return line.match(SPACED)?.map((cell) => cell.replaceAll('"', "")) ?? [];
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
export function delimiterOf(whole: string): string {
  const line = whole.replace(PREFIX, "");
  const mark = [";", "\t", "|", ","].find((mark) => line.trim().includes(mark)) ?? " ";
  // In `0,5 1 1` the comma is a decimal one.
  return mark === "," && /^\s*-?\d+,\d+( +-?\d+(,\d+)?){2,}\s*$/.test(line) ? " " : mark;
}

/** The volts in a cell that has its own unit, as `3.3V` or `120 mV`. NaN for any other. */
export function voltsOf(cell: string): number {
  const [, digits = "", milli] = cell.match(/^(\S+?) ?(m?)V$/) ?? [];
  return numberIn(digits) / (milli ? 1000 : 1);
}

/** The number in a cell, with either decimal mark, or the level that a word stands for. Or NaN. */
export function numberIn(cell: string): number {
  const word = cell.match(LEVEL_WORD);
  return word ? (word[1] ? 1 : 0) : numberOf(cell.replace(",", ".").replace(/^0b/, ""));
}

/** A number, a level, a time or a voltage. */
export function isValue(cell = ""): boolean {
  return !Number.isNaN(numberIn(cell)) || isStamp(cell) ||
    !Number.isNaN(voltsOf(cell));
}

/** What analysers and simulators write for a level that they do not know. */
export function isUnknown(cell: string): boolean {
  return /^[xz]$/i.test(cell);
}

/** Whether a line begins as a row of data does, with a value in its first cell that is not empty. */
export function isRow(line: string): boolean {
  const delimiter = delimiterOf(line);
  const cells = cellsOf(line, delimiter).filter(Boolean);
  // Any sentence has spaces, so there it takes more than one number.
  if (delimiter === " ") return cells.length > 1 && cells.every((c) => isValue(c) || isUnknown(c));
  // A title or a message may begin with a time of day too.
  if (isStamp(cells[0] ?? "")) return cells.slice(1).some(isValue);
  return cells.length > 1 && isValue(cells[0]) && (/\d/.test(cells[0]!) || cells.every(isValue));
}

/** A comment has no delimiter, unlike a row that begins with a spreadsheet's #DIV/0!. */
export function isComment(line: string): boolean {
  return /^\s*"?(#[^,;\t|]*$|;\s?[a-z]|META )/i.test(line);
}
