// Where a table's times come from, and which of its columns are the knob.
import { SECOND } from "../../core/edge.ts";
import { InputError, quote } from "../../errors.ts";
import { askedFor, chooseChannels } from "../channels.ts";
import { GIVE_A_RATE, ONE_CHANGE_A_ROW } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { isStamp, TIME_UNITS } from "../time.ts";
import { BOTH_LINES, bothIn } from "./cells.ts";
import { areLevels, type Column, isLevel, mostly } from "./columns.ts";
import { hasUnit, isTimeName, looseUnitIn, timeUnitIn } from "./headings.ts";
import type { Table } from "./table.ts";

interface Clock {
  /** `undefined` where each row is one sample. */
  readonly time?: Column;
  /** The nanoseconds in one of that column's units, or in one row. */
  readonly unit: number;
}

export interface Layout extends Clock {
  readonly table: Table;
  /** Where each channel has a time column of its own, the others. They must agree with `time`. */
  readonly otherTimes: readonly number[];
}

/** The columns of CLK, DT and SW. */
export type KnobColumns = readonly (Column | undefined)[];

export const TIME_FOR_EACH = "it has a time column for each channel; export it with one for all";

export function layoutOf(table: Table, columns: Column[], options: WaveformOptions): Layout {
  if (options.clk === undefined && areDecodedEvents(columns)) {
    throw new InputError(
      "it holds decoded events, with a value and a lapse, and not the levels of CLK and DT; " +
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
    throw new InputError(ONE_CHANGE_A_ROW);
  }
  const isBetweenSignals = (id: number) => signals[0]?.id! < id && id < signals.at(-1)!.id;
  const otherTimes = others.filter(({ kind, id }) => kind === "time" && isBetweenSignals(id))
    .map(({ id }) => id).filter(() => time && options.time === undefined);
  // One row cannot show that they agree.
  if (otherTimes.length > 0 && table.rows.length < 2) throw new InputError(TIME_FOR_EACH);
  return { ...clock, table, otherTimes };
}

/** Whether the file is what `replay` or `listen` printed, as `R value 3 lapse 250 ms`. */
function areDecodedEvents(columns: Column[]): boolean {
  // In JSON the word is the column's name. In plain text it is the cell before the column.
  const labelled = (word: string) =>
    columns.find(({ name, id }) => name === word || columns[id - 1]?.cells[0] === word);
  const [value, lapse] = [labelled("value"), labelled("lapse")];
  const signals = columns.filter((one) => one.kind === "signal" && one !== value && one !== lapse);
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
  // The pair has one column, so here a channel is known by the column itself.
  const named = (some: Column[]) => some.map((column) => ({ ...column, id: column }));
  return chooseChannels(named(channels), options, named([...pair, ...others]));
}

/** CLK and DT, if one column holds both. Unlike a position, it changes by one bit at a time. */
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
  const looksSo = column.titles.some((title) => /^(pin|gpio|line|channel)$/i.test(title)) ||
    column.cells.every((cell) => !isLevel(cell) && /^([2-9]|[1-9]\d|[a-z].*)$/i.test(cell));
  const others = columns.filter((other) => other !== column);
  // Then another column has the level, and so has both of its two values for each of the lines.
  const isItsLevel = ({ cells }: Column) =>
    new Set(cells).size === 2 && !cells.every((cell) => lines.has(cell) && /^[a-z]/i.test(cell)) &&
    new Set(cells.map((cell, i) => cell + column.cells[i])).size === 2 * lines.size;
  const hasPair = others.filter(({ kind }) => kind === "signal").length >= 2;
  return looksSo && lines.size > 1 && !hasPair && others.some(isItsLevel);
}

function clockOf(table: Table, columns: Column[], options: WaveformOptions): Clock {
  const rate = options.samplerate ?? table.rate;
  const times = columns.filter(({ kind }) => kind === "time");
  const time = options.time === "none"
    ? undefined
    : options.time !== undefined
    ? columns[askedFor("time", options.time, columns)]
    : finestOf(times) ?? columns.find(({ kind }) => kind === "counter");

  if (!time || (time.kind === "counter" && (rate || !options.timeUnit))) {
    const unread = columns.find(({ kind, name, cells }) =>
      kind === "other" && (isTimeName(name) || /\d:\d\d/.test(cells[0]!))
    )?.cells[0];
    if (!rate && unread) {
      throw new InputError(`times such as ${quote(unread)} are not read; use 1.25 or 14:02:10.125`);
    }
    if (!rate) {
      const remedy = time ? `, or --time-unit if ${quote(time.name)} is a time` : "";
      throw new InputError(`it has no times; ${GIVE_A_RATE}${remedy}`);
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

/** Of several times, the one that tells most rows apart, and then one that has a unit. */
function finestOf(times: Column[]): Column | undefined {
  const score = ({ cells, titles }: Column) =>
    new Set(cells).size + (titles.some(timeUnitIn) || cells[0]!.endsWith("s") ? 0.5 : 0);
  return times.toSorted((a, b) => score(b) - score(a))[0];
}

function unstatedUnit(
  time: Column,
  { maker, rate }: Table,
  { timeUnit, onNote }: WaveformOptions,
): number {
  if (timeUnit) return TIME_UNITS[timeUnit];
  const loose = looseUnitIn(time.titles[0] ?? "");
  if (loose) return loose;
  // sigrok takes the largest unit in which a sample lasts at least 1.
  if (maker === "sigrok") return Object.values(TIME_UNITS).find((ns) => ns <= SECOND / rate!) ?? 1;
  if (!time.titles.some(hasUnit) && time.cells.some((cell) => /[.,e]/i.test(cell))) {
    // Any other word in the heading may be a unit that is not known here.
    if (!time.titles.every((title) => /^\W*(t|x|x-axis|time|timestamp)\W*$/i.test(title))) {
      onNote?.("took the times as seconds; --time-unit gives another unit");
    }
    return SECOND;
  }
  const name = quote(time.name);
  throw new InputError(
    `the unit of its time column ${name} is not known; give --time-unit s, ms, us or ns`,
  );
}
