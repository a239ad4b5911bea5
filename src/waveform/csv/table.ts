// Finds the parts of a table at the top of a file, from the bottom up:
//
//     ; Samplerate: 1 MHz     the preamble: whatever is left, which may state the rate
//     Time,CH1,CH2            the heading: the rows just above the data that are as wide as it is
//     (s),(V),(V)
//     0.000,3.3,3.3           the data: one row that surely is data, and all that are like it
import { quote } from "../../errors.ts";
import { brokenAt, requireFewChannels } from "../limits.ts";
import { rateOf, unitOf } from "../time.ts";
import { BOTH_LINES, cellsOf, delimiterOf, isComment, isRow, isValue, numberIn } from "./cells.ts";
import { isTimeName, isUnitRow } from "./headings.ts";

export type Row = string[];

export interface Table extends Stated {
  readonly delimiter: string;
  /** The cells of a line of data. None for a line that is to be passed over. */
  split(line: string): Row;
  /** The number of the first line of data, and the first rows. All are equally wide. */
  readonly start: number;
  readonly rows: readonly Row[];
  /** The rows of the heading, the lowest first. */
  readonly heading: readonly Row[];
}

/** What a file says of itself: its channels' names, and its samples a second. */
interface Stated {
  readonly listed?: readonly string[];
  readonly rate?: number;
  /** Who states the rate in that way. Each has its own meaning for a column of times. */
  readonly maker?: "sigrok" | "Rigol";
}

/** `head` is the file's first lines, up to some way into its data. `undefined` if it has none. */
export function tableOf(head: readonly string[]): Table | undefined {
  const sure = findData(head);
  if (sure < 0) return undefined;
  const delimiter = delimiterOf(head[sure]!);
  const split = (line: string) => isComment(line) ? [] : cellsOf(line, delimiter);
  // numpy puts a # before the heading, which is then no comment.
  const mark = delimiter === " " ? /^# *(?=t)/i : /^#(?: +|(?=\w))(?=.*[,;\t|])/;
  const all = head.map((line) => split(line.replace(mark, "")));
  const width = all[sure]!.length;
  requireFewChannels(width - 1);

  // Where columns are set far apart, a single space is within a name.
  head.slice(0, sure).forEach((line, i) => {
    if (all[i]!.length > width && line.split(/ {2,}/).length === width) {
      all[i] = line.split(/ {2,}/);
    }
  });
  // A scope can write its settings beside the first rows, so the data may begin higher up.
  const isData = (row: Row) =>
    row.length === width && all[sure]!.every((cell, i) => !isValue(cell) || isValue(row[i]));
  let start = all.findLastIndex((row, i) => i < sure && !isData(row)) + 2;
  const rows = all.slice(start - 1).filter((row) => row.length === width);
  const stated = statedIn(head.slice(0, start - 1));
  if (areNumberedChannels(rows, stated.listed)) start += rows.splice(0, 1).length;
  const table = { ...stated, delimiter, split, start, rows, heading: [] };
  return { ...table, ...headingOf(all.slice(0, start - 1), table) };
}

/** The index of a line that is surely data, or -1. */
function findData(head: readonly string[]): number {
  if (head.some(isRow)) return head.findIndex(isRow);
  if (head.every((line) => !line || BOTH_LINES.test(line))) return head.findIndex((n) => +n > 1);
  // Where rows begin with text, look for two in a row with numbers in the same places.
  const shapes = head.map((line) => cellsOf(line, delimiterOf(line)).map(isValue));
  return shapes.findLastIndex((shape, i) =>
    shape.filter(Boolean).length > 1 && `${shape}` === `${shapes[i - 1]}`
  );
}

function statedIn(preamble: readonly string[]): Stated {
  const text = preamble.join("\n").normalize("NFKC").replaceAll('"', "");
  const listed = text.match(/Channels \(\d+\/\d+\): (.*)/i)?.[1]?.trim().split(/ *[,;\t] */);
  const rate = rateOf(text.match(/^(?:[^\w\n]*|META )Samplerate: ([\w. ]+)/im)?.[1] ?? "");
  if (rate) return { listed, rate, maker: "sigrok" };
  const [, digits = "", unit] =
    text.match(/^[^\w\n]*(?:time|sampl\w+) interval[^\w\n]+([\d.,]*\d(?:e[-+]?\d+)?) ?(\w*)/im) ??
      [];
  const period = numberIn(digits) * unitOf(unit || "s")! / 1e9;
  return { listed, rate: period > 0 ? 1 / period : undefined };
}

/** A heading such as `0,1` or `17,27` looks like a row of data, but is the only one of its kind. */
function areNumberedChannels([first = [], ...others]: Row[], listed?: readonly string[]): boolean {
  const areLevels = (row: Row) => /^[01](,[01])*$/.test(`${row}`);
  return others.length > 0 && others.every(areLevels) && /^[\d,]+$/.test(`${first}`) &&
    new Set(first).size === first.length && (!areLevels(first) || `${first}` === `${listed}`);
}

function headingOf(above: Row[], { rows: [data = []], delimiter, start }: Table): Partial<Table> {
  // A row of data with some mark before it is no part of the heading.
  const rows = above.filter((row) => row[1] !== undefined && !/^[^\w,]+\d[^a-z]*$/i.test(`${row}`));
  const [lowest, second = []] = rows.reverse();
  // Above sigrok's row of units there are no names, so a row there is a title.
  if (!lowest || lowest.includes("logic")) return { heading: rows.slice(0, 1) };
  // Rigol has two more cells in its heading: `Start`, and `Increment`, the seconds between rows.
  const increment = numberIn(lowest[second.indexOf("Increment")] ?? "");
  if (increment > 0) {
    requireWidth(data, second.indexOf("Start"), delimiter, start);
    const heading = [lowest, second].map((row) => row.slice(0, data.length));
    return { heading, rate: 1 / increment, maker: "Rigol" };
  }

  // A damaged first row of data must not hide the heading, nor pass for a part of it.
  const areNames = delimiter !== " " && !isValue(lowest.at(-1)) &&
    lowest.every((cell) => /^[^:=]{1,24}$/.test(cell));
  const hasTime = isTimeName(lowest[0]!);
  if ((areNames || hasTime) && !isUnitRow(lowest)) {
    requireWidth(data, lowest.length, delimiter, start);
  }
  const end = rows.findIndex((row) => row.length !== data.length && !isUnitRow(row));
  const heading = end < 0 ? rows : rows.slice(0, end);
  if (heading[1] && isTimeName(second[0]!) && !hasTime && lowest.slice(1).some(isValue)) {
    throw brokenAt(above.indexOf(lowest) + 1, `${quote(lowest[0]!)} is not a time`);
  }
  return { heading };
}

export function requireWidth(row: Row, width: number, delimiter: string, line: number): void {
  if (row.length === width) return;
  // A decimal comma would have split a number in two, and would leave no decimal point.
  const hint =
    delimiter === "," && row.length > width && /^[\d,e+-]*,\d\d[\d,e+-]*$/i.test(`${row}`)
      ? "; if the numbers have decimal commas, save the file with semicolons between the values"
      : "";
  throw brokenAt(line, `expected ${width} values, as above, but found ${row.length}${hint}`);
}
