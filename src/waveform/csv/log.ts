// Turns a log whose values have names into a table, so that the reader of tables can read it.
//
//     boot ok                                  (no name)  t       clk  dt
//     [6.01] TRC t=5194us CLK=1 DT=0    -->    6.01       5194us  1    0
//     [6.02] TRC t=6210us CLK=0 DT=0           6.02       6210us  0    0
//
// The most common kind of line decides the columns: first its leading values, then its named ones.
// Lines of another kind, such as `boot ok`, are ignored.
import { InputError } from "../../errors.ts";
import { ONE_CHANGE_PER_ROW } from "../limits.ts";
import { BOTH_LINES, cellsOf, delimiterOf, isLevel } from "./cells.ts";
import { mostly } from "./columns.ts";
import { type Field, type Fields, fieldsIn, type Syntax } from "./fields.ts";
import type { Row, Table } from "./table.ts";

/** `head` is the file's first lines. Gives `undefined` if too few of them have the same names. */
export function logOf(head: readonly string[]): Table | undefined {
  const { syntax, lines } = parse(head);
  if (hasOneChangePerLine(lines)) throw new InputError(ONE_CHANGE_PER_ROW);

  const dataLines = mostCommonKind(lines.filter(isLogLine));
  const [model] = dataLines;
  if (!model) return undefined;
  const linesAfterModel = lines.length - lines.indexOf(model) - 1;
  if (dataLines.length < Math.max(2, linesAfterModel / 4)) return undefined;

  const split = (line: string) => rowOf(fieldsIn(line, syntax), model);
  const isComplete = (row: Row) => row.length === widthOf(model);
  const first = lines.findIndex((fields) =>
    fields.leading.length === model.leading.length && isComplete(rowOf(fields, model))
  );
  const rows = head.slice(first).map(split).filter(isComplete);
  const heading = [namesOf(model, head[first - 1] ?? ""), phrasesOf(model, dataLines)];
  return { delimiter: " ", split, start: first + 1, rows, heading };
}

const levelsIn = ({ named }: Fields): Field[] =>
  [...named.values()].filter(({ value }) => isLevel(value));
const hasTwoLevels = (fields: Fields): boolean => levelsIn(fields).length >= 2;
const widthOf = ({ leading, named }: Fields): number => leading.length + named.size;

/**
 * The loose syntax takes any word before a number as a name, so it also finds names in ordinary
 * sentences. It is used only if it finds two levels in many lines, and in more lines than the
 * strict syntax does.
 */
function parse(head: readonly string[]): { syntax: Syntax; lines: Fields[] } {
  const strict = head.map((line) => fieldsIn(line, "strict"));
  const loose = head.map((line) => fieldsIn(line, "loose"));
  const looseMatches = loose.filter((line) => hasTwoLevels(line) && !line.stray.some(isLevel));
  const toBeat = Math.max(strict.filter(hasTwoLevels).length, head.length / 4);
  return mostCommonKind(looseMatches).length > toBeat
    ? { syntax: "loose", lines: loose }
    : { syntax: "strict", lines: strict };
}

/** Whether nearly every line has a single level, under changing names: `CLK=1`, then `DT=0`. */
function hasOneChangePerLine(lines: Fields[]): boolean {
  const singles = lines.map(levelsIn).filter((levels) => levels.length === 1).flat();
  // The second line is the reference, because the first may be cut.
  const haveSameName = mostly(singles, ({ phrase }) => phrase === singles[1]?.phrase);
  return singles.length > lines.length * 0.9 && !haveSameName;
}

/** Tells `0.5 CLK=1 DT=0` from `0.5,1,0,x=1 y=2`, which is a table's row with a remark. */
function isLogLine(fields: Fields): boolean {
  const { leading, named, stray } = fields;
  const [first] = named.values();
  // One name is enough if its value holds both lines, as in `state: 0b10`.
  const mayHoldBothLines = stray.length === 0 && BOTH_LINES.test(first?.value ?? "");
  const isMostlyNamed = named.size >= Math.max(mayHoldBothLines ? 1 : 2, leading.length);
  const hasLevelsOnlyInNamedValues = hasTwoLevels(fields) && leading.filter(isLevel).length < 2;
  return isMostlyNamed || hasLevelsOnlyInNamedValues;
}

/** The largest group of lines that have the same names and the same number of leading values. */
function mostCommonKind(lines: Fields[]): Fields[] {
  const kinds = Map.groupBy(lines, ({ named, leading }) => `${[...named.keys()]}${leading.length}`);
  return [...kinds.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

/**
 * A line's values in the order of the model line. A line with fewer than half of the model's names
 * is some other message, and gives no cells. A line that lacks only a few names gives a short row,
 * which the reader then reports as damaged.
 */
function rowOf({ leading, named }: Fields, model: Fields): Row {
  const expected = [...model.named];
  if (expected.filter(([name]) => named.has(name)).length < expected.length / 2) return [];
  const values = expected.flatMap(([name, example]) => {
    // A flag such as `ok=true` may be missing from a sound line, so it gets an empty cell.
    const isFlag = /^[tf]/i.test(example.value);
    return named.get(name)?.value ?? (isFlag ? "" : []);
  });
  return [...leading, ...values];
}

/** The columns' names. If the line above the data is a heading, it names the leading values. */
function namesOf(model: Fields, lineAbove: string): Row {
  const above = cellsOf(lineAbove, delimiterOf(lineAbove));
  const isHeading = above.length === widthOf(model);
  const leadingNames = model.leading.map((_, i) => isHeading ? above[i]! : "");
  return [...leadingNames, ...[...model.named.keys()].map((name) => name.split("#")[0]!)];
}

/**
 * A second row for the heading, with each phrase that is the same in every line. The name of
 * `DT level = 1` may be just `level`, and then only the phrase shows that the column is DT.
 */
function phrasesOf(model: Fields, dataLines: Fields[]): Row {
  const phrases = [...model.named].map(([name, { phrase }]) =>
    dataLines.every(({ named }) => named.get(name)!.phrase === phrase) ? phrase : ""
  );
  return [...model.leading.map(() => ""), ...phrases];
}
