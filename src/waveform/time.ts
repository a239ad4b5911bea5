// Times and rates as files write them.
import { MS, SECOND, US } from "../core/edge.ts";

export const TIME_UNITS = { s: SECOND, ms: MS, us: US, ns: 1, ps: 1e-3, fs: 1e-6 };
export type TimeUnit = keyof typeof TIME_UNITS;

const PREFIXES: Record<string, TimeUnit> = { "": "s", milli: "ms", micro: "us", nano: "ns" };
const NUMBER = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;
/** A time of day. Only an ISO date is read, because 01/02 may be in January or in February. */
export const TIME_OF_DAY =
  /(?:(\d{4}-\d\d-\d\d)[T ]|[\d./-]{6,10} )?(\d\d?):(\d\d):(\d\d)(?:[.,:](\d+))?(?: ?([AP]M))?(?: ?(Z|[-+]\d\d:?\d\d))?/;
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

/** A time that shows its own unit: a time of day, or a number such as `12.5ms`. */
export function isStamp(text: string): boolean {
  return secondsIn(text) !== undefined;
}

/** Whole and fraction apart, because a date's nanoseconds do not fit in one number. */
function secondsIn(text: string): [whole: number, fraction: number] | undefined {
  const [, day = "1970-01-01", hour, minute, second, fraction = "0", half, zone = "Z"] =
    text.match(STAMP) ?? [];
  if (hour) {
    const hours = half ? +hour % 12 + (half === "PM" ? 12 : 0) : +hour;
    const whole = Date.parse(`${day}T00:${minute}:${second}${zone}`) / 1000 + 3600 * hours;
    return [whole, Number(`0.${fraction}`)];
  }
  const [, digits, unit] = text.match(/^(-?\d[\d.,]*(?:e[-+]?\d+)?) ?(\D+)$/i) ?? [];
  if (unit && unitOf(unit)) {
    return [0, numberOf(digits!.replace(",", ".")) * unitOf(unit)! / SECOND];
  }
}

/** The same for a plain number, which may be the seconds since 1970. */
function partsOf(number: string): [whole: number, fraction: number] {
  const point = /^\d{6,}\.\d+$/.test(number) ? number.indexOf(".") : 0;
  return [Number(number.slice(0, point)), Number(number.slice(point))];
}

/** Reads numbers of `unit` ns, or stamps, as nanoseconds since the first. NaN if it is neither. */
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
