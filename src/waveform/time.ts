// Times and rates as files write them.
import { MS, SECOND, US } from "../core/edge.ts";

export const TIME_UNITS = { s: SECOND, ms: MS, us: US, ns: 1, ps: 1e-3, fs: 1e-6 };
export type TimeUnit = keyof typeof TIME_UNITS;

const PREFIXES: Record<string, TimeUnit> = { "": "s", milli: "ms", micro: "us", nano: "ns" };
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
const DATE = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d:\d\d)(?:[.,](\d+))? ?(Z|[-+]\d\d:?\d\d)?$/;

/** The nanoseconds in a unit such as `ms`, `µs` or `Seconds`. */
export function unitOf(text: string): number | undefined {
  // A µ in a legacy code page is not UTF-8, and arrives as the replacement character.
  const name = text.toLowerCase().replace(/^[µμ\ufffd]/, "u")
    .replace(/^(milli|micro|nano|)seconds?$/, (_, prefix) => PREFIXES[prefix]!)
    .replace(/secs?$/, "s");
  return Object.hasOwn(TIME_UNITS, name) ? TIME_UNITS[name as TimeUnit] : undefined;
}

/** The samples a second in `50 kHz`, `1M` or `44100`. */
export function rateOf(text: string): number | undefined {
  const [, digits, prefix] = text.trim().match(/^(\d+(?:\.\d+)?)\s*([kmg]?)(?:hz)?$/i) ?? [];
  const rate = Number(digits) * 1000 ** (prefix ? "kmg".indexOf(prefix.toLowerCase()) + 1 : 0);
  return rate > 0 && rate < Infinity ? rate : undefined;
}

/** NaN for anything but a plain decimal number. */
export function numberOf(text: string): number {
  const value = NUMBER.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

export function isDate(text: string): boolean {
  return DATE.test(text);
}

/** Whole and fraction apart, because a date's nanoseconds do not fit in one number. */
function split(text: string): [whole: number, fraction: number] {
  const date = text[4] === "-" && text.match(DATE);
  if (date) {
    const [, day, time, fraction = "0", zone = "Z"] = date;
    return [Date.parse(`${day}T${time}${zone}`) / 1000, Number(`0.${fraction}`)];
  }
  const point = text.indexOf(".");
  if (point < 6 || !/^\d+\.\d+$/.test(text)) return [0, numberOf(text)];
  return [Number(text.slice(0, point)), Number(text.slice(point))];
}

/** Reads numbers of `unit` ns, or dates, as nanoseconds since the first. NaN if it is neither. */
export function stopwatch(unit: number): (text: string) => number {
  let origin: [number, number] | undefined;
  return (text) => {
    const stamp = split(text);
    origin ??= stamp;
    const time = Math.round((stamp[0] - origin[0]) * unit + (stamp[1] - origin[1]) * unit);
    return Number.isFinite(time) ? time : NaN;
  };
}
