// Turns gestures into events, by adding the position (kept within its range) and the lapse.
import { AT_REST, type Speed, speedAfter, stepsAt } from "./acceleration.ts";
import { MS } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import { type EventLetter, INT32_MAX, INT32_MIN, type Packet } from "./packet.ts";

/** What the user did at `time`. `due` is when the decoder became sure of it. */
export interface Gesture {
  readonly event: EventLetter;
  readonly time: number;
  readonly due: number;
}

/** A packet, with the time of its event and its turn. */
export interface KnobEvent extends Packet {
  /** The time in nanoseconds of the edge that completed the event, or of the end of its wait. */
  readonly time: number;
  /**
   * How far the user turned: the step times the acceleration, negative for `L`, and 0 for events
   * other than `R` and `L`. Limits and wrapping do not change it, so use it to move a volume or a
   * light.
   */
  readonly turn: number;
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly wrap: boolean;
}

export interface Position {
  readonly range: Range;
  readonly step: number;
  readonly accel: number;
  readonly speed: Speed;
  readonly value: number;
  /** The time of the last event. */
  readonly last: number | null;
}

export function createPosition(options: DecoderOptions): Position {
  const { step = 1, accel = 1, initial = 0 } = options;
  const range = rangeOf(options);
  return { range, step, accel, speed: AT_REST, value: clamp(initial, range), last: null };
}

/** With no limit given, the position wraps as an int32 does. */
export function rangeOf({ min, max, wrap = false }: Partial<Range>): Range {
  const unlimited = min === undefined && max === undefined;
  return { min: min ?? INT32_MIN, max: max ?? INT32_MAX, wrap: wrap || unlimited };
}

export function clamp(value: number, { min, max }: Range): number {
  return Math.min(max, Math.max(min, value));
}

/** The position after an event. A turn moves it by `distance`. */
export function valueAfter(event: EventLetter, value: number, range: Range, distance = 1): number {
  if (event !== "R" && event !== "L") return value;
  const { min, max, wrap } = range;
  const moved = event === "R" ? value + distance : value - distance;
  if (!wrap || (moved >= min && moved <= max)) return clamp(moved, range);
  const size = max - min + 1;
  return min + ((moved - min) % size + size) % size;
}

/**
 * The maximum number of steps for one detent. In a range that wraps, moving by half the range or
 * more would look like no turn, or like a turn the other way.
 */
function mostSteps({ min, max, wrap }: Range, step: number, accel: number): number {
  const underHalf = Math.ceil((max - min + 1) / 2 / step) - 1;
  return wrap ? Math.max(1, Math.min(accel, underHalf)) : accel;
}

/** The fewest steps that lead from `before` to the packet's value, if one detent can get there. */
export function stepsTo(
  packet: Packet,
  before: number,
  options: DecoderOptions,
): number | undefined {
  const { step = 1, accel = 1 } = options;
  const range = rangeOf(options);
  for (let steps = 1; steps <= mostSteps(range, step, accel); steps++) {
    if (valueAfter(packet.event, before, range, steps * step) === packet.value) return steps;
  }
}

/** 1 for `R`, -1 for `L`, and 0 for an event that does not move the position. */
export function directionOf(event: EventLetter): number {
  return event === "R" ? 1 : event === "L" ? -1 : 0;
}

export function lapseBetween(last: number | null, time: number): number {
  return last === null ? 0 : Math.min(INT32_MAX, Math.max(0, Math.floor((time - last) / MS)));
}

export function track(position: Position, gestures: readonly Gesture[]): [Position, KnobEvent[]] {
  if (gestures.length === 0) return [position, []];
  const { range, step, accel } = position;
  const most = mostSteps(range, step, accel);
  let { speed, value, last } = position;
  const events: KnobEvent[] = [];

  for (const { event, time } of gestures) {
    const lapse = lapseBetween(last, time);
    const direction = directionOf(event);
    if (accel > 1 && direction !== 0) speed = speedAfter(speed, event, time);
    const steps = accel > 1 ? stepsAt(speed, accel) : 1;
    value = valueAfter(event, value, range, step * Math.min(steps, most));
    // A press is decided later than a turn, so events can be out of time order. Never go back.
    last = Math.max(last ?? time, time);
    events.push({ event, value, lapse, time: last, turn: direction * step * steps });
  }
  return [{ range, step, accel, speed, value, last }, events];
}
