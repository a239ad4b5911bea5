// What the words of a column's heading say about it.
import { unitOf } from "../time.ts";

/** `t`, `Time [s]` or `time_ms`, but not `temp`. */
const TIME_NAME = /^(t|x|x-axis|time|timestamp|seconds?)(?![a-z\d])/i;
/** `Sample`, `index`, `No.` or `#`. */
const COUNTER_NAME = /^((samples?|sequence|index|idx|nr|no|row|line)(?![a-z\d])|[#n]$)/i;
/** As in `Volt`, `(mV)`, `CH1 [V]`, `CH1 / V`, `CH1-V` and `ch1_mV`. */
const VOLTS = /(?:^|\s?[([/_. -]\s?)(m?)(?:v|volts?)[)\]]?$/i;
/** A cell that holds nothing but a channel's unit: `(mV)`, `Volt`, or sigrok's `logic`. */
const UNIT_ALONE = /^[([]?(m?v|volts?|logic)[)\]]?$/i;
/** Some scopes write `Value` where others write `Volt`, as in `Second,Value,Value`. */
const SCOPE_VALUE = /^[([]?value[)\]]?$/i;
/** The place between `time` and `Ms` in `timeMs`. */
const BEFORE_CAPITAL = /(?<=[a-z]{2})(?=[A-Z])/g;
/** The place between `time` and `ms` in `timems`. */
const BEFORE_JOINED_UNIT = /(?<=^t|time|stamp)(?=[mµun]s$|milli|micro|sec)/i;
/** A unit at the end of any word, as in `elapsedms` and `ms_time`. `mins` does not count. */
const UNIT_ANYWHERE = /(?:[muµ]s|(?<!mi)ns|millis|micros)(?![a-z])/i;

export const isTimeName = (text: string): boolean => TIME_NAME.test(text);
export const isCounterName = (text: string): boolean => COUNTER_NAME.test(text);

/** The nanoseconds in the unit of a heading such as `Time [ms]`, `time_us` or `millis`. */
export function timeUnitIn(text: string): number | undefined {
  const words = text.slice(-40).replace(BEFORE_CAPITAL, " ").replace(BEFORE_JOINED_UNIT, " ");
  const word = words.match(/[\p{L}\d\ufffd]+/gu)?.at(-1) ?? "";
  return unitOf(word.replace(/^(milli|micro|nano)s$/i, "$1seconds"));
}

/** Like `timeUnitIn`, but less strict. Use it only on a column that is known to be the time. */
export function looseUnitIn(text: string): number | undefined {
  return timeUnitIn(text.match(UNIT_ANYWHERE)?.[0] ?? "");
}

/** Whether a heading ends with something in brackets, as `Temp [C]` does. */
export function hasUnit(text: string): boolean {
  return /[([].+[)\]]$/.test(text.slice(-40));
}

/** 1 for a heading in volts, 0.001 for one in millivolts, and `undefined` for any other. */
export function voltsIn(text: string): number | undefined {
  const match = text.match(VOLTS);
  return match ? (match[1] ? 1e-3 : 1) : SCOPE_VALUE.test(text) ? 1 : undefined;
}

export function withoutVolts(text: string): string {
  return text.replace(VOLTS, "") || text;
}

/** Whether a row of the heading holds units, as `(s),(V),(V)` does, and not names. */
export function isUnitRow(row: readonly string[]): boolean {
  const cells = row.slice(1);
  return cells.some((cell) => UNIT_ALONE.test(cell)) ||
    (cells.length > 0 && cells.every((cell) => SCOPE_VALUE.test(cell)));
}
