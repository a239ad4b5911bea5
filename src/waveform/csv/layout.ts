// Decides where a table's times come from, and which of its columns are CLK, DT and SW.
import { SECOND } from "../../core/edge.ts";
import { InputError, quote } from "../../errors.ts";
import { askedFor, chooseChannels } from "../channels.ts";
import { GIVE_A_RATE, ONE_CHANGE_PER_ROW } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { isStamp, TIME_UNITS } from "../time.ts";
import { BOTH_LINES, bothIn, isLevel } from "./cells.ts";
import { areLevels, type Column, mostly } from "./columns.ts";
import { hasUnit, isTimeName, looseUnitIn, timeUnitIn } from "./headings.ts";
import type { Table } from "./table.ts";

interface Clock {
  /** The time column, or `undefined` if each row is one sample. */
  readonly time?: Column;
  /** The nanoseconds per unit of the time column, or per row if there is no such column. */
  readonly unit: number;
}

export interface Layout extends Clock {
  readonly table: Table;
  /** In `Time,A,Time,B`, the indexes of the further time columns. They must agree with `time`. */
  readonly otherTimes: readonly number[];
}

/** The columns of CLK, DT and SW. */
export type KnobColumns = readonly (Column | undefined)[];

export const TIME_FOR_EACH =
  "the file has a time column for each channel; export it with a single time column";

export function layoutOf(table: Table, columns: Column[], options: WaveformOptions): Layout {
  if (options.clk === undefined && areDecodedEvents(columns)) {
    throw new InputError(
      "the file holds decoded events, and not the levels of CLK and DT; " +
        "use the waveform that they came from, or make one with `rotary-knob record`",
    );
  }
  const clock = clockOf(table, columns, options);
  const { time } = clock;
  const others = columns.filter((column) => column !== time);
  const signals = others.filter(({ kind }) => kind === "signal");
  if (signals.length < 2 && others.some(({ kind }) => kind === "hex")) {
    throw new InputError(
      "logic pods, with several lines in one hex column, are not supported; " +
        "export each line as a column of its own",
    );
  }
  if (options.clk === undefined && others.some((one) => namesTheLine(one, others))) {
    throw new InputError(ONE_CHANGE_PER_ROW);
  }
  const isBetweenSignals = (id: number) => signals[0]?.id! < id && id < signals.at(-1)!.id;
  const otherTimes = others.filter(({ kind, id }) => kind === "time" && isBetweenSignals(id))
    .map(({ id }) => id).filter(() => time && options.time === undefined);
  // One row cannot show that the time columns agree.
  if (otherTimes.length > 0 && table.rows.length < 2) throw new InputError(TIME_FOR_EACH);
  return { ...clock, table, otherTimes };
}

/** Whether the file is what `replay` or `listen` printed, as `R value 3 lapse 250 ms`. */
function areDecodedEvents(columns: Column[]): boolean {
  // In JSON the word is the column's name. In plain text it is the cell before the column.
  const labelled = (word: string) =>
    columns.find(({ name, id }) =>
      name.toLowerCase() === word || columns[id - 1]?.cells[0] === word
    );
  const [value, lapse, turn] = ["value", "lapse", "turn"].map(labelled);
  const signals = columns.filter((one) =>
    one.kind === "signal" && ![value, lapse, turn].includes(one)
  );
  return value !== undefined && lapse !== undefined && signals.length === 0;
}

export function knobColumnsOf(
  { time }: Layout,
  columns: Column[],
  options: WaveformOptions,
): KnobColumns {
  const others = columns.filter(({ id }) => id !== time?.id);
  const signals = others.filter(({ kind }) => kind === "signal");
  const pair = pairIn(signals, options);
  const channels = pair[0]
    ? [...pair, ...signals.filter(({ changes }) => areLevels(changes))]
    : signals;
  // CLK and DT can share a column, so a channel's id is the column object, and not its index.
  const named = (some: Column[]) => some.map((column) => ({ ...column, id: column }));
  return chooseChannels(named(channels), options, named([...pair, ...others]));
}

/**
 * Finds a column that packs CLK and DT into one value from 0 to 3. Such a column changes one bit at
 * a time, which a counter does not.
 */
function pairIn(signals: Column[], { onNote }: WaveformOptions): Column[] {
  const hasPair = signals.filter(({ changes, volts }) => volts || areLevels(changes)).length > 1;
  const both = hasPair ? undefined : signals.find(({ changes }) => {
    const values = changes.filter((cell) => BOTH_LINES.test(cell)).map(bothIn);
    const flipped = values.slice(1).map((value, i) => value ^ values[i]!).filter(Boolean);
    return new Set(values).size > 2 && values.length >= changes.length * 0.9 &&
      mostly(flipped, (bits) => bits !== 3, 0.75);
  });
  if (both) onNote?.(`took ${quote(both.name)} as both lines, with CLK first`);
  return both ? [{ ...both, name: "CLK", bit: 1 }, { ...both, name: "DT", bit: 0 }] : [];
}

/** Whether a column says which line changed, as `pin` does in `time,pin,level`. */
function namesTheLine(column: Column, columns: Column[]): boolean {
  const lines = new Set(column.cells);
  const isPinOrName = (cell: string) => !isLevel(cell) && /^([2-9]|[1-9]\d|[a-z].*)$/i.test(cell);
  const holdsLines = column.titles.some((title) => /^(pin|gpio|line|channel)$/i.test(title)) ||
    column.cells.every(isPinOrName);
  const others = columns.filter((other) => other !== column);
  // Another column must then hold the level: it has two values, and each line appears with both.
  function isItsLevel({ cells }: Column): boolean {
    const repeatsTheNames = cells.every((cell) => lines.has(cell) && /^[a-z]/i.test(cell));
    const pairs = new Set(cells.map((cell, i) => cell + column.cells[i]));
    return new Set(cells).size === 2 && !repeatsTheNames && pairs.size === 2 * lines.size;
  }
  const hasPair = others.filter(({ kind }) => kind === "signal").length >= 2;
  return holdsLines && lines.size > 1 && !hasPair && others.some(isItsLevel);
}

function clockOf(table: Table, columns: Column[], options: WaveformOptions): Clock {
  const rate = options.samplerate ?? table.rate;
  const times = columns.filter(({ kind }) => kind === "time");
  let time: Column | undefined;
  if (options.time === undefined) {
    time = finestOf(times) ?? columns.find(({ kind }) => kind === "counter");
  } else if (options.time !== "none") time = columns[askedFor("time", options.time, columns)];

  if (!time || (time.kind === "counter" && (rate || !options.timeUnit))) {
    const unread = columns.find(({ kind, name, cells }) =>
      kind === "other" && (isTimeName(name) || /\d:\d\d/.test(cells[0]!))
    )?.cells[0];
    if (!rate && unread) {
      throw new InputError(
        `cannot read times such as ${quote(unread)}; write them as 1.25 or 14:02:10.125`,
      );
    }
    if (!rate) {
      const remedy = time ? `. If ${quote(time.name)} holds times, give --time-unit instead` : "";
      throw new InputError(`the file has no times; ${GIVE_A_RATE}${remedy}`);
    }
    if (time && table.maker !== "Rigol" && options.time === undefined) {
      options.onNote?.(`took ${quote(time.name)} as the number of each sample`);
    }
    return { time, unit: SECOND / rate };
  }
  if (options.time === undefined && (times.length > 1 || !time.titles.some(isTimeName))) {
    options.onNote?.(`took ${quote(time.name)} as the time; --time chooses another column`);
  }
  if (isStamp(time.cells[0]!)) return { time, unit: SECOND };
  const unit = time.titles.map(timeUnitIn).find(Boolean) ?? unstatedUnit(time, table, options);
  return { time, unit };
}

/** The time column with the most distinct values. In a tie, a column with a unit wins. */
function finestOf(times: Column[]): Column | undefined {
  const score = ({ cells, titles }: Column) =>
    new Set(cells).size + (titles.some(timeUnitIn) || cells[0]!.endsWith("s") ? 0.5 : 0);
  return times.toSorted((a, b) => score(b) - score(a))[0];
}

/** A heading that says "time" and nothing more, such as `t` or `# Time`. */
const BARE_TIME_NAME = /^\W*(t|x|x-axis|time|timestamp)\W*$/i;

/** The nanoseconds per unit of a time column whose heading does not end in a known unit. */
function unstatedUnit(
  time: Column,
  { maker, rate }: Table,
  { timeUnit, onNote }: WaveformOptions,
): number {
  if (timeUnit) return TIME_UNITS[timeUnit];
  const loose = looseUnitIn(time.titles[0] ?? "");
  if (loose) return loose;
  // sigrok uses the largest unit that is no longer than one sample: µs at 50 kHz.
  if (maker === "sigrok") return Object.values(TIME_UNITS).find((ns) => ns <= SECOND / rate!) ?? 1;
  const hasFractions = time.cells.some((cell) => /[.,e]/i.test(cell));
  if (hasFractions && !time.titles.some(hasUnit)) {
    // Any other word in the heading may be a unit that is not known here.
    if (!time.titles.every((title) => BARE_TIME_NAME.test(title))) {
      onNote?.("took the times as seconds; --time-unit gives another unit");
    }
    return SECOND;
  }
  const name = quote(time.name);
  throw new InputError(
    `the unit of the time column ${name} is not known; give --time-unit s, ms, us or ns`,
  );
}
