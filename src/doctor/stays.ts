// Where a knob stayed, and which of those stays were rests at a detent.
//
// A stay is the time between two steps. A pause is a long stay. A rest is a pause at a detent, as
// opposed to a pause in which the user was pushing the knob slowly out of one.
import { BOUNCE, MS, PAUSE } from "../core/edge.ts";

/** The knob stayed for `length` ns at `angle`: its steps clockwise from a place that reads 11. */
export interface Stay {
  readonly angle: number;
  readonly length: number;
}

/** The knob went from one angle to another between two pauses. */
export interface Move {
  readonly from: number;
  readonly to: number;
}

/** A stay of this length is a pause, however slowly the knob is turned. */
const CERTAIN_PAUSE = 180 * MS;

/** The stays that last 8 times as long as the knob usually takes to pass through a state. */
export function pausesIn(stays: readonly Stay[]): Stay[] {
  const lengths = stays.map(({ length }) => length).filter((length) => length > BOUNCE)
    .sort((a, b) => a - b);
  // Up to half of the stays can be rests, so a length a little below the median is taken.
  const passingTime = lengths[Math.floor(lengths.length * 0.4)] ?? 0;
  return stays.filter(({ length }) => length >= Math.min(8 * passingTime, CERTAIN_PAUSE));
}

/**
 * A user can take most of a second to push the knob through the first step out of a detent. So a
 * pause that is one step past a rest is not a rest itself, unless the knob then turns back.
 */
export function restsAmong(pauses: readonly Stay[]): Stay[] {
  const rests: Stay[] = [];
  pauses.forEach((pause, i) => {
    const [lastRest, next] = [rests.at(-1), pauses[i + 1]];
    // This pause may be a slow start out of a detent only if `lastRest` was a real rest. It was not
    // if it was brief, and under half as long as this pause.
    const followsRest = lastRest && lastRest.length > Math.min(PAUSE, pause.length / 2);
    const stepsIn = followsRest ? pause.angle - lastRest.angle : 0;
    const turnsBackOrEnds = !next || (next.angle - pause.angle) * stepsIn < 0;
    if (Math.abs(stepsIn) !== 1 || turnsBackOrEnds) rests.push(pause);
  });
  return rests;
}

export function movesBetween(pauses: readonly Stay[]): Move[] {
  return pauses.slice(1).map(({ angle }, i) => ({ from: pauses[i]!.angle, to: angle }))
    .filter(({ from, to }) => from !== to);
}

/** Whether the knob went in one direction, and never came back by a whole cycle of four steps. */
export function wentOneWay(stays: readonly Stay[]): boolean {
  const direction = Math.sign(stays.at(-1)!.angle - stays[0]!.angle);
  let furthest = -Infinity;
  return stays.every(({ angle }) => {
    furthest = Math.max(furthest, direction * angle);
    return furthest - direction * angle < 4;
  });
}
