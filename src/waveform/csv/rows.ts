// Reads each row of a table as a time, and the values of the knob's columns.
import { InputError, quote } from "../../errors.ts";
import { brokenAt } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { skippingSurroundings } from "../surroundings.ts";
import type { Lines } from "../text.ts";
import { stopwatch } from "../time.ts";
import {
  BOTH_LINES,
  bothIn,
  isComment,
  isRow,
  isUnknown,
  isValue,
  numberIn,
  voltsOf,
} from "./cells.ts";
import type { Column } from "./columns.ts";
import { type Layout, TIME_FOR_EACH } from "./layout.ts";
import { requireWidth } from "./table.ts";

export const EVEN_ROWS = "if the rows are evenly spaced, give --time none and --samplerate";

/** Only digits, delimiters and signs, as in the damaged row `0.5,,1`. */
const ONLY_NUMBERS = /^[\s"]*-?\d[\d\s.,;|"e+-]*$/i;
const ENDS_IN_NUMBER = /\d"?\W*$/;

/**
 * `values` has one number for each column: volts if the column has a unit, and NaN for an unknown
 * level. `number` is the row's line number.
 */
export type OnRow = (time: number, values: readonly number[], number: number) => void;

/** Passes every row to `onRow`, and yields the time reached after each block of rows. */
export async function* scan(
  text: AsyncIterable<Lines>,
  { table, time: timeColumn, unit, otherTimes }: Layout,
  columns: readonly Column[],
  onRow: OnRow,
  options: WaveformOptions = {},
): AsyncGenerator<number> {
  const { delimiter, split, start, heading, rows: [firstRow] } = table;
  const timeOf = stopwatch(unit);
  const values = columns.map(() => 0);
  let decimalMark: string | undefined;
  let now = 0;
  let rows = 0;
  let previous: string | undefined;

  /** Turns `1,5` into `1.5`. A file with both marks is refused, as `1.000` may mean a thousand. */
  function withPoint(cell: string, number: number): string {
    if (delimiter === ",") return cell;
    const mark = cell.includes(",") ? "," : cell.includes(".") ? "." : decimalMark;
    if (mark !== (decimalMark ??= mark)) {
      const others = `earlier numbers have "${decimalMark}" as their decimal mark`;
      throw brokenAt(number, `${quote(cell)} has "${mark}", but ${others}`);
    }
    return cell.replace(",", ".");
  }

  function timeIn(cells: string[], number: number): number {
    if (!timeColumn) return Math.round(rows * unit);
    const stamp = cells[timeColumn.id]!;
    const time = timeOf(stamp.includes(":") ? stamp : withPoint(stamp, number));
    if (Number.isNaN(time)) throw brokenAt(number, `${quote(stamp)} is not a time`);
    if (time < now) {
      const remedy = now === 0 ? `; ${EVEN_ROWS}` : "";
      throw brokenAt(number, `time goes back, to ${quote(stamp)}${remedy}`);
    }
    for (const id of otherTimes) if (cells[id] !== stamp) throw brokenAt(number, TIME_FOR_EACH);
    return time;
  }

  function valueIn(cell: string, { volts = 1, bit }: Column, number: number): number {
    if (bit !== undefined && BOTH_LINES.test(cell)) return bothIn(cell) >> bit & 1;
    if (volts === 1 && (cell === "0" || cell === "1")) return cell === "1" ? 1 : 0;
    if (cell.endsWith("V") && !Number.isNaN(voltsOf(cell))) return voltsOf(cell);
    const value = bit === undefined ? numberIn(withPoint(cell, number)) : NaN;
    if (Number.isNaN(value) && !isUnknown(cell)) {
      throw brokenAt(
        number,
        `${quote(cell)} is not ${bit === undefined ? "a number" : "two levels"}`,
      );
    }
    return value * volts;
  }

  function read(line: string, number: number): boolean {
    // Without a time column, most rows repeat the one before.
    if (line === previous && !timeColumn) {
      now = Math.round(rows++ * unit);
      return true;
    }
    const cells = number < start ? [] : split(line);
    if (cells.length === 0) return false;
    if (otherTimes.length > 0 && cells.length < firstRow!.length) {
      throw brokenAt(number, TIME_FOR_EACH);
    }
    requireWidth(cells, firstRow!.length, delimiter, number);
    const time = timeIn(cells, number);
    for (let i = 0; i < columns.length; i++) {
      values[i] = valueIn(cells[columns[i]!.id]!, columns[i]!, number);
    }
    previous = line;
    rows++;
    onRow(now = time, values, number);
    return true;
  }

  /** Unreadable text at the end is ignored as a footer, unless it looks like data. */
  function looksLikeData(line: string): boolean {
    if (ONLY_NUMBERS.test(line) || isRow(line)) return true;
    const cells = split(line);
    if (cells.length !== firstRow!.length) return false;
    return delimiter === " " ? cells.every(isValue) : ENDS_IN_NUMBER.test(line);
  }
  const isHeading = (line: string) =>
    isComment(line) || heading.some((row) => `${row}` === `${split(line.replace(/^# */, ""))}`);
  const reader = skippingSurroundings(read, looksLikeData, options, isHeading);
  for await (const { first, lines } of text) {
    for (let i = 0; i < lines.length; i++) reader.read(lines[i]!, first + i);
    yield now;
  }
  reader.end();
  if (now === 0 && rows > 2) {
    throw new InputError(`line ${start}: every row from here on has the same time; ${EVEN_ROWS}`);
  }
}
