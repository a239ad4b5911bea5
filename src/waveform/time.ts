// Parses the times, units and sample rates that files contain.
import { MS, SECOND, US } from "../core/edge.ts";

export const TIME_UNITS = { s: SECOND, ms: MS, us: US, ns: 1, ps: 1e-3, fs: 1e-6 };
export type TimeUnit = keyof typeof TIME_UNITS;

const PREFIXES: Record<string, TimeUnit> = { "": "s", milli: "ms", micro: "us", nano: "ns" };
/** `12`, `-0.5`, `.5` or `1e-3`. */
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** `12.5ms` or `3 seconds`. */
const NUMBER_WITH_UNIT = /^(-?\d[\d.,]*(?:e[-+]?\d+)?) ?(\D+)$/i;

/**
 * `2026-01-02T` or `01/02/2026 `. A date in the latter form is ignored, because its day and month
 * cannot be told apart.
 */
const DATE = /(\d{4}-\d\d-\d\d)[T ]|[\d./-]{6,10} /;
/** `14:02:10.112` or `2:02:10 PM`. */
const CLOCK = /(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?(?: ?([AP]M))?/;
/** `Z` or `+01:00`. */
const ZONE = / ?(Z|[-+]\d\d:?\d\d)/;
export const TIME_OF_DAY = new RegExp(`(?:${DATE.source})?${CLOCK.source}(?:${ZONE.source})?`);
const STAMP = new RegExp(`^${TIME_OF_DAY.source}$`);
const DAY = 86_400;

/** The nanoseconds in a unit such as `ms`, `µs` or `Seconds`. */
export function unitOf(text: string): number | undefined {
  // A µ in a legacy code page is not UTF-8, and arrives as the replacement character.
  const name = text.toLowerCase().replace(/^[µμ\ufffd]/, "u")
    .replace(/^(milli|micro|nano|)sec(ond)?s?$/, (_, prefix) => PREFIXES[prefix]!)
    .replace(/secs?$/, "s");
  return Object.hasOwn(TIME_UNITS, name) ? TIME_UNITS[name as TimeUnit] : undefined;
}

/** The samples per second in `50 kHz`, `1M` or `44100`. */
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

/** A "stamp" is a time that needs no unit from elsewhere: `14:02:10.112` or `12.5ms`. */
export function isStamp(text: string): boolean {
  return secondsIn(text) !== undefined;
}

/** A stamp's seconds, in two parts, because one number cannot hold a date to the nanosecond. */
function secondsIn(text: string): [whole: number, fraction: number] | undefined {
  const [, day = "1970-01-01", hour, minute, second, fraction = "0", half, zone = "Z"] =
    text.match(STAMP) ?? [];
  if (hour) {
    const hours = half ? +hour % 12 + (half === "PM" ? 12 : 0) : +hour;
    const whole = Date.parse(`${day}T00:${minute}:${second}${zone}`) / 1000 + 3600 * hours;
    return [whole, Number(`0.${fraction}`)];
  }
  const [, digits, unit] = text.match(NUMBER_WITH_UNIT) ?? [];
  if (unit && unitOf(unit)) {
    return [0, numberOf(digits!.replace(",", ".")) * unitOf(unit)! / SECOND];
  }
}

/** Splits a plain number in the same way, because it may be the seconds since 1970. */
function partsOf(number: string): [whole: number, fraction: number] {
  const point = /^\d{6,}\.\d+$/.test(number) ? number.indexOf(".") : 0;
  return [Number(number.slice(0, point)), Number(number.slice(point))];
}

/**
 * Makes a function that gives the nanoseconds since the first time that it was given. It takes a
 * stamp, or a plain number that counts `unit` nanoseconds. For other text it gives NaN.
 */
export function stopwatch(unit: number): (text: string) => number {
  let origin: [number, number] | undefined;
  let last = -Infinity;
  return (text) => {
    const [whole, fraction] = NUMBER.test(text) ? partsOf(text) : secondsIn(text) ?? [NaN, NaN];
    origin ??= [whole, fraction];
    // A time of day with no ISO date starts again at midnight.
    if (whole < last - DAY / 2 && /^(?!\d{4}-).*:/.test(text)) origin[0] -= DAY;
    last = whole;
    const time = Math.round((whole - origin[0]) * unit + (fraction - origin[1]) * unit);
    return Number.isFinite(time) ? time : NaN;
  };
}
