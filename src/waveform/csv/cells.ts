// Splits a line of a table into cells, and tells what a cell holds.
import { isStamp, numberOf, TIME_OF_DAY } from "../time.ts";

export const LEVEL = /[01]|high|low|true|false/;
const LEVEL_WORD = /^(?:(high|true)|low|false)$/i;
/** CLK and DT in one value: `10`, `0b10` or `2`. */
export const BOTH_LINES = /^(?:(?:0b)?[01]{1,2}|[23])$/;

/** The number from 0 to 3 in a cell that matches `BOTH_LINES`. */
export const bothIn = (cell: string): number => Number(/^[01]{2}$/.test(cell) ? `0b${cell}` : cell);

/** Whether a cell holds a digital level, including an unknown one. */
export const isLevel = (cell: string): boolean => /^([01xz]|high|low|true|false)$/i.test(cell);

/** A time of day, or a number that is followed by `]`, `:` or ` ->`. */
const STAMP = `(?<stamp>${TIME_OF_DAY.source}|\\d[\\d.]*(?=[\\]:]| ->))`;
/** The time that a logger puts before a row: `14:02:10.112 -> `, `[6.01] `, `6.01: `. */
const PREFIX = new RegExp(`^\\t*(?:\\[ *)?${STAMP}\\]?:? +(?:-?> *)?(?![,;|]|[AP]M)`);

/** `3.3 V` or `time ms`. */
const WITH_UNIT = /(?:\S*\d|[tT]ime) (?:m?V|[mµun]?s)(?!\S)/;
/** `CLK` or `Time [s]`. */
const WORD = /\S+(?: [([]\S*[)\]])?/;
/** One cell of a row that spaces separate. Quoted text, or a word with its unit, is one cell. */
const SPACED_CELL = new RegExp(`"[^"]*"|${WITH_UNIT.source}|${WORD.source}`, "g");
/** `0,5 1 1`, where the comma is a decimal comma and spaces separate the cells. */
const SPACED_WITH_DECIMAL_COMMA = /^\s*-?\d+,\d+( +-?\d+(,\d+)?){2,}\s*$/;
/** `# note`, `; note` or `META note`. A spreadsheet's `#DIV/0!,1,0` is a row. */
const COMMENT = /^\s*"?(#[^,;\t|]*$|;\s?[a-z]|META )/i;

/** The cells of a row, trimmed and unquoted. Empty cells at the end are dropped. */
export function cellsOf(line: string, delimiter: string): string[] {
  const prefix = line.includes(" ") && line.match(PREFIX);
  if (prefix) return [prefix.groups!.stamp!, ...cellsOf(line.slice(prefix[0].length), delimiter)];
  if (delimiter === " ") {
    return line.match(SPACED_CELL)?.map((cell) => cell.replaceAll('"', "")) ?? [];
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
export function delimiterOf(whole: string): string {
  const line = whole.replace(PREFIX, "");
  const mark = [";", "\t", "|", ","].find((mark) => line.trim().includes(mark)) ?? " ";
  return mark === "," && SPACED_WITH_DECIMAL_COMMA.test(line) ? " " : mark;
}

/** The volts in a cell that has a unit, such as `3.3V` or `120 mV`. NaN for other cells. */
export function voltsOf(cell: string): number {
  const [, digits = "", milli] = cell.match(/^(\S+?) ?(m?)V$/) ?? [];
  return numberIn(digits) / (milli ? 1000 : 1);
}

/** The number in `1.5`, `1,5` or `HIGH` (which is 1). NaN for a cell that holds no number. */
export function numberIn(cell: string): number {
  const word = cell.match(LEVEL_WORD);
  return word ? (word[1] ? 1 : 0) : numberOf(cell.replace(",", ".").replace(/^0b/, ""));
}

/** Whether a cell holds a number, a level, a time or a voltage. */
export function isValue(cell = ""): boolean {
  return !Number.isNaN(numberIn(cell)) || isStamp(cell) ||
    !Number.isNaN(voltsOf(cell));
}

/** Analysers and simulators write `X` or `Z` for a level that they do not know. */
export function isUnknown(cell: string): boolean {
  return /^[xz]$/i.test(cell);
}

/** Whether a line looks like a row of data: its first non-empty cell must hold a value. */
export function isRow(line: string): boolean {
  const delimiter = delimiterOf(line);
  const cells = cellsOf(line, delimiter).filter(Boolean);
  // A title such as `2 turns right` has spaces too, so here every cell must hold a value.
  if (delimiter === " ") return cells.length > 1 && cells.every((c) => isValue(c) || isUnknown(c));
  // A title or a message may begin with a time of day too.
  if (isStamp(cells[0] ?? "")) return cells.slice(1).some(isValue);
  return cells.length > 1 && isValue(cells[0]) && (/\d/.test(cells[0]!) || cells.every(isValue));
}

export function isComment(line: string): boolean {
  return COMMENT.test(line);
}
