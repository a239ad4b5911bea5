// Splits the top of a file into the three parts of a table:
//
//     ; Samplerate: 1 MHz     preamble
//     Time,CH1,CH2            heading
//     (s),(V),(V)
//     0.000,3.3,3.3           data
//
// The data is the easiest part to recognise, so the search starts there and works upwards. The
// heading is the rows just above the data that have as many cells. The rest is the preamble.
import { SECOND } from "../../core/edge.ts";
import { quote } from "../../errors.ts";
import { brokenAt, requireFewChannels } from "../limits.ts";
import { rateOf, unitOf } from "../time.ts";
import { BOTH_LINES, cellsOf, delimiterOf, isComment, isRow, isValue, numberIn } from "./cells.ts";
import { isTimeName, isUnitRow } from "./headings.ts";

export type Row = string[];

export interface Table {
  readonly delimiter: string;
  /** Gives the cells of a line, or no cells if the line is to be ignored. */
  split(line: string): Row;
  /** The line number of the first row of data, counted from 1. */
  readonly start: number;
  /** The first rows of data. All have the same number of cells. */
  readonly rows: readonly Row[];
  /** The rows of the heading, starting with the one next to the data. */
  readonly heading: readonly Row[];
  readonly channelNames?: readonly string[];
  /** Samples per second. */
  readonly rate?: number;
  /** The program that wrote the file, if its time column has a special meaning. */
  readonly maker?: "sigrok" | "Rigol";
}

// numpy writes a `#` before the heading. That line is a heading, although it looks like a comment.
/** The `# ` of `# time CLK DT`. */
const HASH_BEFORE_SPACED_HEADING = /^# *(?=t)/i;
/** The `# ` of `# time,CLK,DT`. */
const HASH_BEFORE_HEADING = /^#(?: +|(?=\w))(?=.*[,;\t|])/;

/** `head` is the file's first lines, including some data. Gives `undefined` if it has no data. */
export function tableOf(head: readonly string[]): Table | undefined {
  const modelAt = findDataLine(head);
  if (modelAt < 0) return undefined;
  const delimiter = delimiterOf(head[modelAt]!);
  const split = (line: string) => isComment(line) ? [] : cellsOf(line, delimiter);
  const hash = delimiter === " " ? HASH_BEFORE_SPACED_HEADING : HASH_BEFORE_HEADING;
  const model = split(head[modelAt]!.replace(hash, ""));
  requireFewChannels(model.length - 1);

  const all = withCellsUnwrapped(head, modelAt).map((line, i) => {
    const cells = split(line.replace(hash, ""));
    if (i >= modelAt || cells.length <= model.length) return cells;
    // In `Time in ms   DT state   CLK state`, only two or more spaces separate the names.
    const names = line.split(/ {2,}/);
    return names.length === model.length ? names : cells;
  });
  // `model` is a row that is certainly data. An oscilloscope can put its settings in extra columns
  // of the first rows, so the rows above it may be data too.
  let dataAt = all.findLastIndex((row, i) => i < modelAt && !hasValuesLike(row, model)) + 1;
  const rows = all.slice(dataAt).filter((row) => row.length === model.length);
  const metadata = metadataIn(head.slice(0, dataAt));
  if (startsWithChannelNumbers(rows, metadata.channelNames)) {
    rows.shift();
    dataAt++;
  }
  const table = { ...metadata, delimiter, split, start: dataAt + 1, rows, heading: [] };
  return { ...table, ...headingOf(all.slice(0, dataAt), table) };
}

/** `; Channels (2/8): CLK, DT` */
const SIGROK_CHANNELS = /Channels \(\d+\/\d+\): (.*)/i;
/** `; Samplerate: 1 MHz` or `META samplerate: 1000000` */
const SIGROK_RATE = /^(?:[^\w\n]*|META )Samplerate: ([\w. ]+)/im;
/** `Time interval :,2.00 ms` or `Sample Interval,2e-3` */
const SCOPE_INTERVAL =
  /^[^\w\n]*(?:time|sampl\w+) interval[^\w\n]+([\d.,]*\d(?:e[-+]?\d+)?) ?(\w*)/im;

/** The sample rate and the channels' names, if the preamble gives them. */
function metadataIn(preamble: readonly string[]): Partial<Table> {
  const text = preamble.join("\n").normalize("NFKC").replaceAll('"', "");
  const channelNames = text.match(SIGROK_CHANNELS)?.[1]?.trim().split(/ *[,;\t] */);
  const rate = rateOf(text.match(SIGROK_RATE)?.[1] ?? "");
  if (rate) return { channelNames, rate, maker: "sigrok" };
  const [, digits = "", unit] = text.match(SCOPE_INTERVAL) ?? [];
  const seconds = numberIn(digits) * unitOf(unit || "s")! / SECOND;
  return { channelNames, rate: seconds > 0 ? 1 / seconds : undefined };
}

/** The index of a line that is certainly data, or -1. */
function findDataLine(head: readonly string[]): number {
  if (head.some(isRow)) return head.findIndex(isRow);
  // A single column is data if it holds both lines. A value such as `10` or `2` shows that it does.
  if (head.every((line) => !line || BOTH_LINES.test(line))) return head.findIndex((n) => +n > 1);
  // The rows may start with text. Then look for two neighbours with values in the same columns.
  const shapes = head.map((line) => cellsOf(line, delimiterOf(line)).map(isValue));
  return shapes.findLastIndex((shape, i) =>
    shape.filter(Boolean).length > 1 && `${shape}` === `${shapes[i - 1]}`
  );
}

/**
 * A line that ends inside a quoted cell, as `"Time` or `A,"B` does. `a 7" screen` does not. The
 * pattern is any number of closed pairs of quotes, and then a quote that starts a cell.
 */
const ENDS_IN_QUOTED_CELL = /^[^"]*(?:"[^"]*"[^"]*)*(?<=^|[,;\t])"[^"]*$/;

/**
 * A spreadsheet saves a heading such as "Time (ms)" on two lines if its cell has a line break. This
 * joins such lines above the index `end`, and leaves empty ones so that line numbers stay the same.
 */
function withCellsUnwrapped(head: readonly string[], end: number): string[] {
  const lines = [...head];
  for (let i = 0; i + 1 < end; i++) {
    const isClosedNext = lines[i + 1]!.includes('"');
    if (isClosedNext && ENDS_IN_QUOTED_CELL.test(lines[i]!)) {
      lines.splice(i, 2, "", `${lines[i]} ${lines[i + 1]}`);
    }
  }
  return lines;
}

/** Whether `row` is as wide as `model`, and has a value wherever `model` has one. */
function hasValuesLike(row: Row, model: Row): boolean {
  return row.length === model.length && model.every((cell, i) => !isValue(cell) || isValue(row[i]));
}

/**
 * Whether the first row is really a heading, such as `17,27` above rows of 0 and 1. The row `0,1`
 * could also be a sample, so it is a heading only if the preamble lists channels with those names.
 */
function startsWithChannelNumbers(
  [first = [], ...rest]: Row[],
  names?: readonly string[],
): boolean {
  const isAllBits = (row: Row) => /^[01](,[01])*$/.test(row.join());
  const areDistinctNumbers = /^[\d,]+$/.test(first.join()) && new Set(first).size === first.length;
  const mayBeSample = isAllBits(first) && first.join() !== names?.join();
  return areDistinctNumbers && !mayBeSample && rest.length > 0 && rest.every(isAllBits);
}

/** A row of data with a stray mark before it, as in `~0.01,1,1`. */
const MARKED_DATA = /^[^\w,]+\d[^a-z]*$/i;
/** A column's name is short, and has no `:` or `=`. A boot message such as `rst:0x1` has. */
const COLUMN_NAME = /^[^:=]{1,24}$/;

/** Finds the heading among the rows `above` the data. Rigol's heading also gives the rate. */
function headingOf(above: Row[], { rows: [data = []], delimiter, start }: Table): Partial<Table> {
  const upwards = above.filter((row) => row.length > 1 && !MARKED_DATA.test(row.join())).reverse();
  const [lowest, second = []] = upwards;
  // sigrok's row `logic,logic` has no names above it, so a row there would be a title.
  if (!lowest || lowest.includes("logic")) return { heading: upwards.slice(0, 1) };

  // Rigol's heading is two cells wider than its data. The last is the seconds between rows:
  //     X,CH1,CH2,Start,Increment
  //     Sequence,Volt,Volt,-0.3,2e-3
  const increment = numberIn(lowest[second.indexOf("Increment")] ?? "");
  if (increment > 0) {
    requireWidth(data, second.indexOf("Start"), delimiter, start);
    const heading = [lowest, second].map((row) => row.slice(0, data.length));
    return { heading, rate: 1 / increment, maker: "Rigol" };
  }

  // If the lowest row is clearly a heading, data of another width is damaged. Without this check
  // the heading would be ignored, and the columns would lose their names.
  const hasNames = delimiter !== " " && !isValue(lowest.at(-1)) &&
    lowest.every((cell) => COLUMN_NAME.test(cell));
  const namesTheTime = isTimeName(lowest[0]!);
  if ((hasNames || namesTheTime) && !isUnitRow(lowest)) {
    requireWidth(data, lowest.length, delimiter, start);
  }
  const end = upwards.findIndex((row) => row.length !== data.length && !isUnitRow(row));
  const heading = end < 0 ? upwards : upwards.slice(0, end);

  // Below `Time,A,B`, the row `oops,1,1` is damaged data, and not a second row of the heading.
  const isDamagedData = heading.length > 1 && isTimeName(second[0]!) && !namesTheTime &&
    lowest.slice(1).some(isValue);
  if (isDamagedData) {
    throw brokenAt(above.indexOf(lowest) + 1, `${quote(lowest[0]!)} is not a time`);
  }
  return { heading };
}

/** `0,010,1,1` may be `0.010,1,1`: it has no decimal point, and several digits after a comma. */
const SPLIT_AT_DECIMAL_COMMA = /^[\d,e+-]*,\d\d[\d,e+-]*$/i;

export function requireWidth(row: Row, width: number, delimiter: string, line: number): void {
  if (row.length === width) return;
  const hint = delimiter === "," && row.length > width && SPLIT_AT_DECIMAL_COMMA.test(row.join())
    ? "; if the numbers have decimal commas, save the file with semicolons between the values"
    : "";
  throw brokenAt(line, `expected ${width} values, as above, but found ${row.length}${hint}`);
}
