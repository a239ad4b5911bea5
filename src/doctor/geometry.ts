// Finds the kind of knob: its edges per detent, and the levels at which it rests.
//
// The input is the list of stays: each place that the knob was at, and for how long. A long stay is
// a pause. A pause is a rest at a detent, unless the hand was only pushing slowly out of one.
//
// There are 13 kinds, and each is tried. If the number of detents is known, the kind that counts
// most nearly that many gives the edges per detent, and the rests then say where its detents lie.
// Otherwise the commonest kind wins whose detents hold most of the time spent in rests.
import { BOUNCE, MS, PAUSE, SECOND } from "../core/edge.ts";
import { detentsTouch, type Geometry, isDetent, stepsPastDetent } from "../core/geometry.ts";
import { STATES } from "../core/phase.ts";

/** The knob stayed for `length` ns at `angle`: its steps clockwise from a place that reads 11. */
export interface Stay {
  readonly angle: number;
  readonly length: number;
}

/** How many turns the decoder counts with a geometry, both ways together. */
type TurnsWith = (geometry: Geometry) => number;

const ONE_EDGE_A_DETENT: Geometry = { edgesPerDetent: 1, first: 0, width: 1 };

/** Every kind of knob, the commonest first. */
export const GEOMETRIES: readonly Geometry[] = [
  ...[1, 2].flatMap((width) =>
    ([4, 2] as const).flatMap((edgesPerDetent) =>
      STATES.slice(0, edgesPerDetent).map((_, first) => ({ edgesPerDetent, first, width }))
    )
  ),
  ONE_EDGE_A_DETENT,
];

const FEWEST_PAUSES = 4;
/** A hand hesitates between detents, but for no more than this share of the time in pauses. */
const HESITATION = 0.25;

/** All the states that are detents, clockwise. */
export function restStatesOf(geometry: Geometry): string[] {
  return STATES.filter((_, angle) => isDetent(geometry, angle));
}

/** As the setting `--detent-at` has it. */
export function detentAtOf({ first, width }: Geometry): string {
  return [...STATES, ...STATES].slice(first, first + width).join();
}

/** The geometry in which the knob made `detents` turns, if one comes near to that. */
export function geometryFromCount(
  stays: readonly Stay[],
  turnsWith: TurnsWith,
  detents: number,
): Geometry | undefined {
  const miscount = (geometry: Geometry) => Math.abs(turnsWith(geometry) - detents);
  const [nearest] = GEOMETRIES.toSorted((a, b) => miscount(a) - miscount(b));
  if (miscount(nearest!) > detents / 4) return undefined;

  // The knob began and ended at a detent, and its longest rests were at those between.
  const pauses = restsAmong([stays[0]!, ...pausesIn(stays.slice(1, -1)), stays.at(-1)!]);
  const between = pauses.slice(1, -1).sort((a, b) => b.length - a.length);
  const longest = new Set([stays[0], ...between.slice(0, detents - 1), stays.at(-1)]);
  const rests = pauses.filter((stay) => longest.has(stay));
  const faults = (geometry: Geometry) =>
    miscount(geometry) + movesWithinADetent(geometry, rests) +
    // Each sixteenth of the resting time that was off a detent is one more fault.
    Math.floor(16 * Math.abs(1 - sum(sharesAtDetents(geometry, rests))));
  return GEOMETRIES.filter(({ edgesPerDetent }) => edgesPerDetent === nearest!.edgesPerDetent)
    .sort((a, b) => faults(a) - faults(b))[0];
}

/** The geometry that the pauses alone show, if they leave no doubt. */
export function geometryFromPauses(
  stays: readonly Stay[],
  turnsWith: TurnsWith,
): Geometry | undefined {
  // Where the knob was found may be half-way, and says nothing of its detents.
  const pauses = pausesIn(stays.slice(1));
  if (pauses.length < FEWEST_PAUSES) return undefined;
  const rests = restsAmong([stays[0]!, ...pauses]).slice(1);
  // Where detents touch, a rest one step on from the last would pass for a push, so all pauses count.
  const touching = GEOMETRIES.filter((one) => detentsTouch(one) && explainsPauses(one, pauses))
    .sort((a, b) => movesWithinADetent(a, pauses) - movesWithinADetent(b, pauses));
  const apart = GEOMETRIES.filter((one) => !detentsTouch(one) && explainsPauses(one, rests));
  const found =
    (touching.includes(ONE_EDGE_A_DETENT) ? [ONE_EDGE_A_DETENT] : [...apart, ...touching])
      .find((one) => turnsWith(one) >= FEWEST_PAUSES - 1);
  if (!found || found.width > 1 || found.edgesPerDetent !== 4) return found;
  // A detent on an edge may show its other level only now and then.
  const shareAtDetents = (geometry: Geometry) => sum(sharesAtDetents(geometry, rests));
  return GEOMETRIES.find((wider) =>
    wider.edgesPerDetent === 4 && shareAtDetents(wider) > shareAtDetents(found) + HESITATION / 2
  ) ?? found;
}

/** A guess for the count that is shown while the user turns, from the usual move between rests. */
export function geometrySoFar(stays: readonly Stay[]): Geometry {
  const rests = stays.filter(({ length }, i) => i === 0 || length > 3 * PAUSE);
  const sizes = movesOf(rests).map(([from, to]) => Math.abs(to - from)).sort((a, b) => a - b);
  const usual = sizes[sizes.length >> 1];
  const edges = usual === 1 || usual === 2 ? usual : 4;
  return GEOMETRIES.find((one) => one.edgesPerDetent === edges && isDetent(one, stays[0]!.angle))!;
}

/** Whether the knob paused at the detents of this kind, and about equally at each of them. */
function explainsPauses(geometry: Geometry, pauses: readonly Stay[]): boolean {
  const shares = sharesAtDetents(geometry, pauses);
  const moves = movesOf(pauses);
  const singleSteps = moves.filter(([from, to]) => Math.abs(to - from) === 1);
  // Where detents touch, pauses are in every state. Then the moves between them must tell.
  const touching = detentsTouch(geometry);
  // A few chance pauses can fit one of the many rare kinds, so those need twice as many.
  const isRare = touching || geometry.width > 1 || geometry.first % 2 === 1;
  return (!isRare ||
    pauses.filter(({ length }) => length > 2 * PAUSE).length >= 2 * FEWEST_PAUSES) &&
    sum(shares) >= 1 - HESITATION &&
    (geometry.width > 1 || Math.min(...shares) > Math.max(...shares) * 2 * HESITATION) &&
    (!touching || movesWithinADetent(geometry, pauses) <= moves.length * HESITATION) &&
    (geometry.edgesPerDetent > 1 || singleSteps.length >= moves.length * (1 - HESITATION));
}

/** For each state that is a detent, its share of the time in pauses. */
function sharesAtDetents(geometry: Geometry, pauses: readonly Stay[]): number[] {
  // By time, because a hesitation is shorter than a rest. One long rest must not outweigh the others.
  const time = [0, 0, 0, 0];
  for (const { angle, length } of pauses) time[angle & 3]! += Math.min(length, SECOND);
  return time.map((one) => one / sum(time)).filter((_, angle) => isDetent(geometry, angle));
}

/** The stays that last 8 times as long as passing through a state does, or at least 180 ms. */
function pausesIn(stays: readonly Stay[]): Stay[] {
  const lengths = stays.map(({ length }) => length).filter((length) => length > BOUNCE);
  const passing = lengths.sort((a, b) => a - b)[Math.floor(lengths.length * 0.4)] ?? 0;
  return stays.filter(({ length }) => length >= Math.min(8 * passing, 180 * MS));
}

/**
 * A hand can take most of a second to push the knob through the first step out of a detent. So a
 * pause one step on from a rest is no rest itself, if the knob then goes further the same way.
 */
function restsAmong(pauses: readonly Stay[]): Stay[] {
  const rests: Stay[] = [];
  pauses.forEach((pause, i) => {
    const step = pause.angle - (rests.at(-1)?.angle ?? NaN);
    const goesOn = ((pauses[i + 1]?.angle ?? NaN) - pause.angle) * step >= 0;
    if (Math.abs(step) !== 1 || !goesOn) rests.push(pause);
  });
  return rests;
}

/** The angles from which and to which the knob went between pauses. */
function movesOf(pauses: readonly Stay[]): [number, number][] {
  return pauses.slice(1).map(({ angle }, i): [number, number] => [pauses[i]!.angle, angle])
    .filter(([from, to]) => from !== to);
}

/** The moves between pauses that stayed within one detent, which a real click never does. */
function movesWithinADetent(geometry: Geometry, pauses: readonly Stay[]): number {
  const detentOf = (angle: number) => angle - stepsPastDetent(geometry, angle);
  return movesOf(pauses).filter(([from, to]) => detentOf(from) === detentOf(to)).length;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
