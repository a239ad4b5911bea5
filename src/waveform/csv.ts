// The rows of a CSV file from a logic analyser or an oscilloscope.
import type { Batch, Edge, Level } from "../core/edge.ts";
import { quote } from "../errors.ts";
import { chooseChannels } from "./channels.ts";
import { cellsOf, isComment, type Layout, layoutOf, requireWidth } from "./csv_layout.ts";
import type { Input } from "./input.ts";
import { brokenAt } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { linesOf } from "./text.ts";
import { Histogram, levelOf, type Threshold, thresholdsOf } from "./threshold.ts";
import { numberOf, stopwatch } from "./time.ts";

/** Is given each row's time and the values of the chosen columns. */
type OnRow = (time: number, values: readonly number[], number: number) => void;

export async function* readCsv(
  input: Input,
  head: readonly string[],
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  const layout = layoutOf(head, options);
  const chosen = chooseChannels(layout.channels, options);
  const columns = chosen.filter((column) => column !== undefined);
  const lines = columns.map((column) => chosen.indexOf(column));

  let thresholds: Threshold[] | undefined;
  const digital = columns.every((column) => /^[01]$/.test(layout.firstRow[column]!));
  if (!digital || layout.inVolts || options.threshold !== undefined) {
    await input.seekable();
    const histograms = columns.map(() => new Histogram());
    const count: OnRow = (_, values) => values.forEach((value, i) => histograms[i]!.add(value));
    for await (const _ of scan(input, layout, columns, count));
    thresholds = thresholdsOf(histograms, options.threshold);
  }

  const levels: Level[] = [];
  const edges: Edge[] = [];
  const compare: OnRow = (time, values, number) => {
    for (let i = 0; i < values.length; i++) {
      const value = values[i]!;
      const level = thresholds ? levelOf(value, thresholds[i]!, levels[i]) : value;
      if (level !== 0 && level !== 1) {
        throw brokenAt(number, `${value} is not 0 or 1; if the file is analogue, give --threshold`);
      }
      if (level !== levels[i]) edges.push({ time, line: lines[i]!, level: levels[i] = level });
    }
  };
  for await (const now of scan(input, layout, columns, compare)) {
    yield { edges: edges.splice(0), now };
  }
}

/** Passes every row to `onRow`, and yields the time reached after each stretch of rows. */
async function* scan(
  input: Input,
  { delimiter, start, firstRow, timeColumn, unit }: Layout,
  columns: readonly number[],
  onRow: OnRow,
): AsyncGenerator<number> {
  const timeOf = stopwatch(unit);
  const values = columns.map(() => 0);
  let decimalMark: string | undefined;
  let now = 0;
  let rows = 0;
  let previous: string | undefined;

  /** With a decimal point. A file that has both marks uses one of them to group digits. */
  function pointed(cell: string, number: number): string {
    if (delimiter === ",") return cell;
    const mark = cell.includes(",") ? "," : cell.includes(".") ? "." : decimalMark;
    if (mark !== (decimalMark ??= mark)) {
      throw brokenAt(number, `${quote(cell)} has "${mark}" where others have "${decimalMark}"`);
    }
    return cell.replace(",", ".");
  }

  function read(line: string, number: number): void {
    // Without a time column, most rows repeat the one before.
    if (line === previous && timeColumn < 0) return void (now = Math.round(rows++ * unit));
    const cells = cellsOf(line, delimiter);
    if (cells.length === 0 || isComment(line)) return;
    requireWidth(cells, firstRow.length, delimiter, number);
    const stamp = cells[timeColumn];
    const time = stamp === undefined ? Math.round(rows * unit) : timeOf(pointed(stamp, number));
    if (Number.isNaN(time)) throw brokenAt(number, `${quote(stamp!)} is not a time`);
    if (time < now) throw brokenAt(number, `time goes back, to ${quote(stamp!)}`);
    for (let i = 0; i < columns.length; i++) {
      const cell = cells[columns[i]!]!;
      values[i] = cell === "0" ? 0 : cell === "1" ? 1 : numberOf(pointed(cell, number));
      if (Number.isNaN(values[i])) throw brokenAt(number, `${quote(cell)} is not a number`);
    }
    previous = line;
    rows++;
    onRow(now = time, values, number);
  }

  for await (const { first, lines } of linesOf(input.chunks(true))) {
    for (let i = Math.max(0, start - first); i < lines.length; i++) read(lines[i]!, first + i);
    yield now;
  }
  if (now === 0 && rows > 2) throw brokenAt(start, "every row from here on has the same time");
}
