// Finds the parts of a table at the top of a file: the preamble, the heading and the first rows.
import { quote } from "../../errors.ts";
import { brokenAt, requireFewChannels } from "../limits.ts";
import { rateOf, unitOf } from "../time.ts";
import { cellsOf, delimiterOf, isComment, isRow, isValue } from "./cells.ts";
import { isTimeName, isUnitRow } from "./headings.ts";

export interface Table {
  readonly delimiter: string;
  /** The number of the first line of data. */
  readonly start: number;
  /** The first rows of data. All are as wide as the very first. */
  readonly rows: readonly string[][];
  /** The rows of the heading, the lowest first. */
  readonly heading: readonly string[][];
  /** The channels and the rate that sigrok states in its comments. */
  readonly listed: readonly string[];
  readonly sigrokRate?: number;
  /** The samples a second, if the file states that or the time between two samples. */
  readonly rate?: number;
  /** The rate is Rigol's, whose column X then counts the rows. */
  readonly hasIncrement: boolean;
}

/** The index of a line that is surely data, or -1. */
export function findData(head: readonly string[]): number {
  const at = head.findIndex(isRow);
  if (at >= 0) return at;
  // Where rows begin with text, look for two in a row with numbers in the same places.
  const shapes = head.map((line) => cellsOf(line, delimiterOf(line)).map(isValue));
  return shapes.findLastIndex((shape, i) =>
    shape.filter(Boolean).length > 1 && `${shape}` === `${shapes[i - 1]}`
  );
}

/** `head` is the file's first lines, up to its first row of data and some way past it. */
export function tableOf(head: readonly string[]): Table {
  let at = findData(head);
  const delimiter = delimiterOf(head[at]!);
  // numpy puts a # before the heading.
  const cells = head.map((line) =>
    isComment(line) && !(delimiter === " " && /^# *t/i.test(line))
      ? []
      : cellsOf(line.replace(/^# +|^#(?=\w)/, ""), delimiter)
  );
  const model = cells[at]!;
  requireFewChannels(model.length - 1);
  // A scope can write its settings beside the first rows, which then begin with text.
  const isLikeModel = (row: string[]) =>
    row.length === model.length && model.every((cell, i) => !isValue(cell) || isValue(row[i]));
  while (at > 0 && isLikeModel(cells[at - 1]!)) at--;

  const preamble = head.slice(0, at).map((line) => line.normalize("NFKC").replaceAll('"', ""));
  const stated = (key: RegExp) => preamble.map((line) => line.match(key)).find(Boolean) ?? [];
  const listed = stated(/Channels \(\d+\/\d+\): (.*)/i)[1]?.split(/[,;\t]/).map((n) => n.trim()) ??
    [];
  const sigrokRate = rateOf(stated(/^(?:\W*|META )Samplerate: ([\w. ]+)/i)[1] ?? "");
  const [, interval, unit] = stated(
    /^\W*(?:time|sampl\w+) interval\W+([\d.,]*\d(?:e[-+]?\d+)?) ?(\w*)/i,
  );

  const rows = cells.slice(at).filter((row) => row.length === model.length);
  const above = cells.slice(0, at);
  if (namesChannelsByNumber(rows, listed)) {
    above.push(rows.shift()!);
    at++;
  }
  const { heading, increment } = headingOf(above, model.length, delimiter);
  const period = increment ??
    parseFloat(interval?.replace(",", ".") ?? "") * (unitOf(unit || "s") ?? NaN) / 1e9;
  const rate = sigrokRate ?? (period > 0 ? 1 / period : undefined);
  return {
    delimiter,
    start: at + 1,
    rows,
    heading,
    listed,
    sigrokRate,
    rate,
    hasIncrement: !!increment,
  };
}

/** A heading such as `0,1` or `17,27` looks like a row of data. */
function namesChannelsByNumber([first, ...others]: string[][], listed: string[]): boolean {
  const areLevels = (row: string[]) => row.every((cell) => /^[01]$/.test(cell));
  return others.length > 0 && new Set(first).size === first!.length && others.every(areLevels) &&
    first!.every((cell) => /^\d+$/.test(cell)) &&
    (!areLevels(first!) || `${first}` === `${listed}`);
}

/** The rows just above the data that fit it. Any other line there is a title, or a boot message. */
function headingOf(
  above: string[][],
  width: number,
  delimiter: string,
): { heading: string[][]; increment?: number } {
  const rows = above.filter((row) => row.length > 1).reverse();
  const [lowest, second] = rows;
  // Rigol gives the seconds between two rows under a heading of its own, beside the channels.
  const increment = parseFloat(
    lowest?.[second?.indexOf("Increment") ?? -1]?.replace(",", ".") ?? "",
  );
  if (increment > 0) {
    const channels = second!.indexOf("Start");
    requireWidth(width, channels, delimiter, above.length + 1);
    return { heading: [lowest!, second!].map((row) => row.slice(0, channels)), increment };
  }
  // Above sigrok's row of units there are no names, so a row there is a title.
  if (lowest?.includes("logic")) return { heading: [lowest] };

  // A heading in plain words that does not fit shows a fault in the first row of data.
  const isPlain = lowest?.every((cell) => /^[^:=]{0,24}$/.test(cell)) && delimiter !== " ";
  if (lowest && (isPlain || isTimeName(lowest[0]!)) && !isUnitRow(lowest)) {
    requireWidth(width, lowest.length, delimiter, above.length + 1);
  }
  const end = rows.findIndex((row) => row.length !== width && !isUnitRow(row));
  const heading = end < 0 ? rows : rows.slice(0, end);
  if (
    heading[1] && isTimeName(second![0]!) && !isTimeName(lowest![0]!) &&
    lowest!.some((c, i) => i && isValue(c))
  ) {
    throw brokenAt(above.indexOf(lowest!) + 1, `${quote(lowest![0]!)} is not a time`);
  }
  return { heading };
}

export function requireWidth(found: number, width: number, delimiter: string, line: number): void {
  if (found === width) return;
  const hint = delimiter === "," && found > width
    ? "; if the numbers have decimal commas, save the file with semicolons between the values"
    : "";
  throw brokenAt(line, `expected ${width} values, as above, but found ${found}${hint}`);
}
