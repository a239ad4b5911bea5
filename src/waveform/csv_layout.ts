// Works out from the top of a CSV file what its columns mean.
import { SECOND } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import type { Channel } from "./channels.ts";
import { brokenAt, requireFewChannels } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { isDate, numberOf, rateOf, TIME_UNITS, unitOf } from "./time.ts";

export interface Layout {
  readonly delimiter: string;
  /** The number of the first line of data, and its cells. */
  readonly start: number;
  readonly firstRow: readonly string[];
  readonly channels: readonly Channel<number>[];
  /** -1 where each row is one sample. */
  readonly timeColumn: number;
  /** The nanoseconds in one of the time column's units, or in one row. */
  readonly unit: number;
  readonly inVolts: boolean;
}

const TIME_NAME = /^(t|x|x-axis|time|timestamp|seconds?|samples?|sequence)(?![a-z\d])/i;
const COUNT_NAME = /^(samples?|sequence)/i;
const VOLTS = /^[([]?(m?v|volts?|value)[)\]]?$/i;

/** The cells of a row, trimmed and unquoted, without empty ones at the end. */
export function cellsOf(line: string, delimiter: string): string[] {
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

/** The delimiter of a line that is a row of data: one that starts with a number or a date. */
export function delimiterOf(line: string): string | undefined {
  const delimiter = [";", "\t", "|", ","].find((mark) => line.trim().includes(mark));
  const [first = "", second] = delimiter ? cellsOf(line, delimiter) : [];
  const isValue = isDate(first) || !Number.isNaN(numberOf(first.replace(",", ".")));
  return isValue && second !== undefined ? delimiter : undefined;
}

/** `head` is the file's first lines, up to its first row of data and some way past it. */
export function layoutOf(head: readonly string[], options: WaveformOptions): Layout {
  const at = head.findIndex(delimiterOf);
  const delimiter = delimiterOf(head[at]!)!;
  // numpy puts a # before the header.
  const rows = head.map((line) =>
    isComment(line) ? [] : cellsOf(line.replace(/^# */, ""), delimiter)
  );
  const firstRow = rows[at]!;
  requireFewChannels(firstRow.length - 1);
  const { names, units } = headerOf(rows.slice(0, at));
  const preamble = head.slice(0, at).map((line) => line.normalize("NFKC").replaceAll('"', ""));
  const comment = (key: RegExp) => preamble.map((line) => line.match(key)?.[1]).find(Boolean);
  const stated = rateOf(comment(/^(?:\W*|META )Samplerate: ([\w. ]+)/i) ?? "");
  const rate = options.samplerate ?? stated;

  // Rigol counts rows, and gives the seconds between them under a heading of its own.
  const increment = numberOf(units[names.indexOf("Increment")]?.replace(",", ".") ?? "");
  const width = increment > 0 ? names.indexOf("Start") : names.length;
  if (width > 0) requireWidth(firstRow, width, delimiter, at + 1);
  const titles = firstRow.map((_, i) => [names[i] ?? "", units[i] ?? ""]);
  const timeColumn = timeColumnOf(titles, firstRow[0]!, rate);
  const listed =
    comment(/Channels \(\d+\/\d+\): (.*)/i)?.split(/[,;\t]/).map((name) => name.trim()) ?? [];
  const channels = [...firstRow.keys()].filter((id) => id !== timeColumn && names[id] !== "")
    .map((id, i) => ({
      id,
      name: names[id]?.replace(/ ?[([]m?V[)\]]$/, "") ?? listed[i] ?? `${i}`,
    }));

  const title = titles[timeColumn] ?? [];
  const times = rows.slice(at).flatMap((row) => row[timeColumn] ?? []);
  let unit: number | undefined;
  if (increment > 0) unit = increment * SECOND;
  else if (timeColumn < 0 || title.some((text) => COUNT_NAME.test(text))) {
    if (!rate) throw new InputError("it has no times; give its rate, as in --samplerate 1MHz");
    unit = SECOND / rate;
  } else if (isDate(times[0]!)) unit = SECOND;
  else unit = title.map(unitIn).find(Boolean) ?? unstatedUnit(title[0]!, times, stated, options);

  const inVolts = units.some((text) => VOLTS.test(text));
  return { delimiter, start: at + 1, firstRow, channels, timeColumn, unit, inVolts };
}

/** Not a row that starts with a spreadsheet's #DIV/0!, or with an empty cell. */
export function isComment(line: string): boolean {
  return /^\s*"?(#[^,;\t|]*$|;\s?[a-z]|META )/i.test(line);
}

export function requireWidth(
  cells: readonly string[],
  width: number,
  delimiter: string,
  line: number,
): void {
  if (cells.length === width) return;
  const hint = delimiter === "," && cells.length > width
    ? "; decimal commas need semicolons between the values"
    : "";
  throw brokenAt(line, `expected ${width} values, but found ${cells.length}${hint}`);
}

/** The row of names and the row of units under it. Either may be missing. */
function headerOf(rows: string[][]): { names: string[]; units: string[] } {
  const isUnits = (row: string[]) => row.slice(1).some((c) => VOLTS.test(c) || c === "logic");
  const isNames = (row: string[]) => row.length > 1 && !isUnits(row);
  const timed = rows.findLastIndex((row) => isNames(row) && TIME_NAME.test(row[0]!));
  const last = rows.findLastIndex(isNames);
  if (timed >= 0 && last > timed && rows[last]!.length === rows[timed]!.length) {
    const [first, ...others] = rows[last]!;
    if (others.some((cell) => numberOf(cell) >= 0)) {
      throw brokenAt(last + 1, `${quote(first!)} is not a time`);
    }
  }
  const names = rows[last] ?? [];
  const units = rows.slice(last + 1).findLast(isUnits) ?? [];
  // Above sigrok's row of units there are no names, so a row there is a title.
  return { names: units.includes("logic") ? [] : names, units };
}

function timeColumnOf(titles: string[][], firstCell: string, rate?: number): number {
  const isTime = (text: string) => TIME_NAME.test(text) || (text.length > 1 && unitIn(text));
  const columns = [...titles.keys()].filter((i) => titles[i]!.some(isTime));
  if (columns.filter((i) => /^time/i.test(titles[i]![0]!)).length > 1) {
    throw new InputError("it has a time column for each channel; export it with one for all");
  }
  return columns[0] ?? (rate || /^[01]$/.test(firstCell) ? -1 : 0);
}

/** The unit in a title such as `Time [ms]`, `time_us` or `Second`. */
function unitIn(title: string): number | undefined {
  return unitOf(title.match(/([^\s_/([]{1,16}?)\s?[)\]]?$/)?.[1] ?? "");
}

function unstatedUnit(
  title: string,
  times: string[],
  sigrokRate: number | undefined,
  { timeUnit }: WaveformOptions,
): number {
  if (timeUnit) return TIME_UNITS[timeUnit];
  // sigrok takes the largest unit in which a sample lasts at least 1.
  if (sigrokRate) return Object.values(TIME_UNITS).find((unit) => unit <= SECOND / sigrokRate) ?? 1;
  const hasOtherUnit = /[([].+[)\]]$/.test(title.slice(-40));
  if (!hasOtherUnit && times.some((time) => /[.,e]/i.test(time))) return SECOND;
  throw new InputError(
    `the unit of its time column ${quote(title)} is not known; give --time-unit s, ms, us or ns`,
  );
}
