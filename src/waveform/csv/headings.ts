// What the words of a column's heading say about it.
import { unitOf } from "../time.ts";

const TIME_NAME = /^(t|x|x-axis|time|timestamp|seconds?)(?![a-z\d])/i;
const COUNTER_NAME = /^((samples?|sequence|index|idx|nr|no|row|line)(?![a-z\d])|[#n]$)/i;
/** As in `Volt`, `(mV)`, `CH1 [V]`, `CH1 / V`, `CH1-V` and `ch1_mV`. */
const VOLTS = /(?:^|\s?[([/_. -]\s?)(m?)(?:v|volts?)[)\]]?$/i;
/** A cell that holds nothing but a channel's unit: `(mV)`, `Volt`, or sigrok's `logic`. */
const UNIT_ALONE = /^[([]?(m?v|volts?|logic)[)\]]?$/i;
/** Some scopes write `Value` where others write `Volt`, as in `Second,Value,Value`. */
const SCOPE_VALUE = /^[([]?value[)\]]?$/i;
/** Where a unit begins that no mark sets off: in `timeMs`, and in `timems`. */
const JOINT = [/(?<=[a-z]{2})(?=[A-Z])/g, /(?<=^t|time|stamp)(?=[mµun]s$|milli|micro|sec)/i];

export const isTimeName = (text: string): boolean => TIME_NAME.test(text);
export const isCounterName = (text: string): boolean => COUNTER_NAME.test(text);

/** The nanoseconds in the unit of a heading such as `Time [ms]`, `time_us` or `millis`. */
export function timeUnitIn(text: string): number | undefined {
  const words = text.slice(-40).replace(JOINT[0]!, " ").replace(JOINT[1]!, " ");
  const word = words.match(/[\p{L}\d\ufffd]+/gu)?.at(-1) ?? "";
  return unitOf(word.replace(/^(milli|micro|nano)s$/i, "$1seconds"));
}

/** The same for a column that is known to be the time, where `elapsedms` and `ms_time` count too. */
export function looseUnitIn(text: string): number | undefined {
  return timeUnitIn(text.match(/(?:[muµ]s|(?<!mi)ns|millis|micros)(?![a-z])/i)?.[0] ?? "");
}

/** Whether a heading ends with something in brackets, as `Temp [C]` does. */
export function hasUnit(text: string): boolean {
  return /[([].+[)\]]$/.test(text.slice(-40));
}

/** The volts in one of the heading's units, if it has such a unit. */
export function voltsIn(text: string): number | undefined {
  const match = text.match(VOLTS);
  return match ? (match[1] ? 1e-3 : 1) : SCOPE_VALUE.test(text) ? 1 : undefined;
}

export function withoutVolts(text: string): string {
  return text.replace(VOLTS, "") || text;
}

/** A row of the heading that has the units, and no names. */
export function isUnitRow(row: readonly string[]): boolean {
  const cells = row.slice(1);
  return cells.some((cell) => UNIT_ALONE.test(cell)) ||
    (cells.length > 0 && cells.every((cell) => SCOPE_VALUE.test(cell)));
}
