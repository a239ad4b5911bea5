// Decides what each column of a table holds: first from the column's own heading and cells, and
// then by comparing it with the other columns.
import { CLK, DT, SW } from "../../core/edge.ts";
import { type Channel, suggests } from "../channels.ts";
import { isStamp, stopwatch } from "../time.ts";
import { isLevel, isUnknown, isValue, numberIn, voltsOf } from "./cells.ts";
import * as heading from "./headings.ts";
import type { Row, Table } from "./table.ts";

/** Only a signal can be a line of the knob, unless a flag says otherwise. */
export type Kind = "time" | "counter" | "signal" | "hex" | "other";

/** A column's `id` is its index in a row. */
export interface Column extends Channel<number> {
  kind: Kind;
  /** The column's cells in the heading, starting with the one next to the data. */
  readonly titles: readonly string[];
  /** The column's cells in the first rows of data. */
  readonly cells: readonly string[];
  /** The column's cells in the first rows in which any signal changes. */
  readonly changes: readonly string[];
  /** 1 if the unit is volts, and 0.001 if it is millivolts. */
  readonly volts?: number;
  /** If each value holds both lines, the bit that is this line. */
  readonly bit?: number;
}

export function columnsOf(table: Table, changed: readonly Row[] = []): Column[] {
  const nameRows = table.heading.filter((row) => !heading.isUnitRow(row));
  // Where the lowest row says "Voltage" for every channel, a row above it may tell them apart.
  const names = nameRows.find((row) => new Set(row).size === row.length) ?? nameRows[0];
  const columns = table.rows[0]!.map((first, id) => {
    const titles = table.heading.map((row) => row[id] ?? "").filter(Boolean);
    const [cells, changes] = [table.rows.map((row) => row[id]!), changed.map((row) => row[id]!)];
    const volts = titles.map(heading.voltsIn).find(Boolean) ??
      (Number.isNaN(voltsOf(first)) ? undefined : 1);
    const name = heading.withoutVolts(names?.[id] ?? "");
    const aliases = titles.map(heading.withoutVolts).concat(titles);
    const column = { id, place: id + 1, name, aliases, titles, cells, changes, volts };
    const kind = kindOf(column);
    return { ...column, kind: table.maker === "Rigol" && kind === "time" ? "counter" : kind };
  });
  for (const column of nonLinesAmong(columns)) column.kind = "other";
  for (const column of positionsAmong(columns)) column.kind = "other";
  let signals = 0;
  return columns.map((column) => {
    const number = column.kind === "signal" ? signals++ : undefined;
    const fallback = number === undefined
      ? `@${column.place}`
      : table.channelNames?.[number] ?? `${number}`;
    return { ...column, name: column.name || fallback, hasManyLevels: countsPastOne(column) };
  });
}

/** Whether a column of 0 and 1 also has other whole numbers. A single one may just be damage. */
function countsPastOne({ cells, changes }: Column): boolean {
  if (!areLevels(changes) || !cells.includes("0") || !cells.includes("1")) return false;
  return cells.filter((cell) => /^-?\d+$/.test(cell) && !isLevel(cell)).length > 1;
}

/** The first rule that fits decides. */
function kindOf({ id, titles, cells, volts }: Omit<Column, "kind">): Kind {
  // First, look at what the cells hold.
  if (mostly(cells, (cell) => /^0x[\da-f]+$/i.test(cell))) return "hex";
  if (!cells.some(isValue) || !mostly(cells, (c) => isValue(c) || isUnknown(c), 0.5)) {
    return "other";
  }
  const areStamps = isStamp(cells[0]!);
  const values = cells.map(areStamps ? stopwatch(1e9) : numberIn).filter(Number.isFinite);
  const steps = values.slice(1).map((value, i) => value - values[i]!);
  const [rises, falls] = [steps.filter((s) => s > 0).length, steps.filter((s) => s < 0).length];
  // A column of times that often fall holds the gaps between rows.
  if (areStamps) return falls > Math.max(1, rises / 10) ? "other" : "time";
  if (volts || (falls > 0 && values.every((value) => value === 0 || value === 1))) return "signal";

  // Then look at the heading, lowest row first: a higher row may be a scope's "Time interval".
  const hasUnit = titles.some((text) => text.length > 1 && heading.timeUnitIn(text));
  const counts = rises >= steps.length * 0.6;
  if (counts && heading.isCounterName(titles[0] ?? "") && !hasUnit) return "counter";
  // Scopes call the time `X`, but in `t,X,Y` it is a signal.
  if (/^x$/i.test(titles[0] ?? "") && id > 0 && falls >= rises / 2) return "signal";
  if (hasUnit || titles.some(heading.isTimeName)) return "time";
  if (counts && titles.some(heading.isCounterName)) return "counter";

  // Last, look at how the values move. A time keeps rising. A rare step back is allowed here, so
  // that the reader can report the damaged line.
  if (steps.length > 1 && mostly(steps, (step) => step === 1)) return "counter";
  // The first column is usually the time, so it counts even if rounding makes most values repeat.
  const risesNeeded = Math.max(2, steps.length * (id === 0 ? 1 / 8 : 0.9));
  if (rises >= risesNeeded && falls <= rises / 10) return "time";
  // One or two rows show no movement, so a first column that is not a level is taken as the time.
  return id === 0 && steps.length < 2 && !isLevel(cells.at(-1)!) ? "time" : "signal";
}

/** A level such as HIGH or False, as opposed to 0, 1, X or Z. */
const LEVEL_IN_WORDS = /^[a-y]{3}/i;

/**
 * Finds the columns that must not be taken as the button:
 * - Beside two columns of 0 and 1: a column of other numbers, or a True/False column that is not
 *   named like a button.
 * - Beside two columns of voltages: a column with another unit.
 */
function nonLinesAmong(columns: Column[]): Column[] {
  const signals = columns.filter(({ kind, volts }) => kind === "signal" && !volts);
  const digital = signals.filter(({ cells, changes }) =>
    mostly(cells, isLevel) && areLevels(changes)
  );
  const inWords = digital.filter(({ cells }) => LEVEL_IN_WORDS.test(cells[0]!));
  const hasVoltages = columns.filter(({ volts }) => volts).length >= 2;
  const hasPairInDigits = digital.length - inWords.length >= 2;
  return signals.filter((column) => {
    if (!digital.includes(column)) {
      return digital.length >= 2 || (hasVoltages && column.titles.some(heading.hasUnit));
    }
    const isTrueOrFalse = /^[tf]/i.test(column.cells[0]!);
    return isTrueOrFalse && hasPairInDigits && !suggests(column, SW);
  });
}

/**
 * Finds `Value` in `CLK=1 DT=0 Value=1`. A position that stays at 0 and 1 has two levels like a
 * button, so only its name can tell.
 */
function positionsAmong(columns: Column[]): Column[] {
  const signals = columns.filter(({ kind }) => kind === "signal");
  const positions = signals.filter((column) =>
    /^(val|value|pos|position|count|counter)$/i.test(column.name) &&
    ![CLK, DT, SW].some((line) => suggests(column, line))
  );
  return signals.length - positions.length >= 2 ? positions : [];
}

/**
 * Whether a column is digital. An analogue column of `0` and `3.3` looks digital in half of its
 * cells, so more are required.
 */
export const areLevels = (changes: readonly string[]): boolean => mostly(changes, isLevel, 0.75);

/** A few damaged cells must not change what a column is taken for. */
export function mostly<T>(items: readonly T[], test: (item: T) => boolean, share = 0.9): boolean {
  return items.filter(test).length >= items.length * share;
}
