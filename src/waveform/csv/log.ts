// A log whose values carry their own names, as in `[6.01] TRC t=5194us CLK=1 DT=0 ok`, as a table.
// The commonest kind of line gives the columns: its values with no name, and then the named ones.
import { InputError } from "../../errors.ts";
import { ONE_CHANGE_A_ROW } from "../limits.ts";
import { BOTH_LINES, cellsOf, delimiterOf } from "./cells.ts";
import { isLevel, mostly } from "./columns.ts";
import { type Fields, fieldsIn, MARKED, SPACED } from "./fields.ts";
import type { Row, Table } from "./table.ts";

const levelsIn = ({ named }: Fields) => [...named.values()].filter(({ value }) => isLevel(value));
const hasPair = (fields: Fields) => levelsIn(fields).length > 1;

/** A row of a table can end in a remark with names. Then the unnamed values are the knob's. */
function isLogLine(fields: Fields): boolean {
  const { unnamed, named, lost } = fields;
  const mayBeBoth = lost.length === 0 && BOTH_LINES.test([...named.values()][0]?.value ?? "");
  return named.size >= Math.max(mayBeBoth ? 1 : 2, unnamed.length) ||
    (hasPair(fields) && unnamed.filter(isLevel).length < 2);
}

function commonest(lines: Fields[]): Fields[] {
  const kinds = Map.groupBy(lines, ({ named, unnamed }) => `${[...named.keys()]}${unnamed.length}`);
  return [...kinds.values()].sort((a, b) => b.length - a.length)[0] ?? [];
}

/** `undefined` unless many lines have the same names. */
export function logOf(head: readonly string[]): Table | undefined {
  const [marked = [], spaced = []] = [MARKED, SPACED].map((way) =>
    head.map((one) => fieldsIn(one, way))
  );
  const spacedPairs =
    commonest(spaced.filter((one) => hasPair(one) && !one.lost.some(isLevel))).length;
  const isSpaced = spacedPairs > Math.max(marked.filter(hasPair).length, head.length / 4);
  const all = isSpaced ? spaced : marked;
  const alone = all.map(levelsIn).filter(({ length }) => length === 1).flat();
  if (alone.length > head.length * 0.9 && !mostly(alone, (l) => l.phrase === alone[1]?.phrase)) {
    throw new InputError(ONE_CHANGE_A_ROW);
  }

  const lines = commonest(all.filter(isLogLine));
  if (lines.length < Math.max(2, (head.length - all.indexOf(lines[0]!) - 1) / 4)) return undefined;
  const blanks = lines[0]!.unnamed.map(() => ""), model = [...lines[0]!.named];
  function split(line: string): Row {
    const { unnamed, named } = fieldsIn(line, isSpaced ? SPACED : MARKED);
    // A line with under half of the names is another message. One with more is a row, if damaged.
    if (model.filter(([name]) => named.has(name)).length < model.length / 2) return [];
    // Some lines may lack a flag such as `ok=true`.
    const absent = (value: string) => /^[tf]/i.test(value) ? "" : [];
    return unnamed.concat(
      ...model.map(([name, one]) => named.get(name)?.value ?? absent(one.value)),
    );
  }
  const isWhole = (row: Row) => row.length === blanks.length + model.length;
  const first = head.findIndex((l, i) =>
    all[i]!.unnamed.length === blanks.length && isWhole(split(l))
  );
  const rows = head.slice(first).map(split).filter(isWhole);

  // A heading, if there is one, can name the numbers that have no name, and give their unit.
  const above = cellsOf(head[first - 1] ?? "", delimiterOf(head[first - 1] ?? ""));
  const titles = isWhole(above) ? above.slice(0, blanks.length) : blanks;
  const names = titles.concat(model.map(([name]) => name.split("#")[0]!));
  // Words that stand before a name in every line say more of it, as `DT` does in `DT level`.
  const phrases = blanks.concat(
    model.map(([name, { phrase }]) =>
      lines.every(({ named }) => named.get(name)!.phrase === phrase) ? phrase : ""
    ),
  );
  return { delimiter: " ", split, start: first + 1, rows, heading: [names, phrases] };
}
