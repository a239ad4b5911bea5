// Gestures in, packets out: the running position, its range, and the lapse.
import { MS } from "./edge.ts";
import { type EventLetter, INT32_MAX, INT32_MIN, type Packet } from "./packet.ts";

/** What the hand did at `time`, known since `due`. */
export interface Gesture {
  readonly event: EventLetter;
  readonly time: number;
  readonly due: number;
}

/** A packet, and the time in nanoseconds of the edge that completed its event. */
export interface KnobEvent extends Packet {
  readonly time: number;
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly wrap: boolean;
}

export interface Position {
  readonly range: Range;
  readonly value: number;
  /** The time of the last event. */
  readonly last: number | null;
}

/** With no limit given, the position wraps as an int32 does. */
export function rangeOf({ min, max, wrap = false }: Partial<Range>): Range {
  const unlimited = min === undefined && max === undefined;
  return { min: min ?? INT32_MIN, max: max ?? INT32_MAX, wrap: wrap || unlimited };
}

export function clamp(value: number, { min, max }: Range): number {
  return Math.min(max, Math.max(min, value));
}

export function valueAfter(event: EventLetter, value: number, { min, max, wrap }: Range): number {
  if (event === "R") return value < max ? value + 1 : wrap ? min : max;
  if (event === "L") return value > min ? value - 1 : wrap ? max : min;
  return value;
}

export function lapseBetween(last: number | null, time: number): number {
  return last === null ? 0 : Math.min(INT32_MAX, Math.max(0, Math.floor((time - last) / MS)));
}

export function track(position: Position, gestures: readonly Gesture[]): [Position, KnobEvent[]] {
  const { range } = position;
  let { value, last } = position;
  const events: KnobEvent[] = [];
  for (const { event, time } of gestures) {
    const lapse = lapseBetween(last, time);
    value = valueAfter(event, value, range);
    // A press is known later than a turn, so it can follow one whose edge came after its own.
    last = Math.max(last ?? time, time);
    events.push({ event, value, lapse, time: last });
  }
  return [{ range, value, last }, events];
}
