// Finds the kind of knob: how many edges it has per detent, and at which levels it rests.
//
// For example, a knob that pauses only at 11 has four edges per detent, and a knob that pauses at
// 11 and 00 in turn has two. There are 13 kinds in all, and each is tried against the waveform:
//
// - `geometryFromCount` is for when the user says how many detents were turned. It is reliable.
// - `geometryFromPauses` has only the pauses to go by, and gives no answer if they are unclear.
//
// stays.ts explains stays, pauses and rests.
import { PAUSE, SECOND } from "../core/edge.ts";
import { detentsTouch, type Geometry, isDetent, stepsPastDetent } from "../core/geometry.ts";
import type { DecoderOptions } from "../core/options.ts";
import { STATES } from "../core/phase.ts";
import { MOVES_OF_A_TURN } from "./judge.ts";
import { movesBetween, pausesIn, restsAmong, type Stay, wentOneWay } from "./stays.ts";

/** What a knob did. */
interface Motion {
  readonly stays: readonly Stay[];
  /** The turns that the decoder counts, if it is set for this kind of knob. */
  turnsWith(kind: Geometry): { R: number; L: number };
}

const ONE_EDGE_PER_DETENT: Geometry = { edgesPerDetent: 1, first: 0, width: 1 };

/** Every kind of knob, the most common first. A detent that lies on an edge is two states wide. */
export const GEOMETRIES: readonly Geometry[] = [
  ...kindsWith(4, 1),
  ...kindsWith(2, 1),
  ...kindsWith(4, 2),
  ...kindsWith(2, 2),
  ONE_EDGE_PER_DETENT,
];

/** One kind for each state at which a detent can begin. */
function kindsWith(edgesPerDetent: 2 | 4, width: number): Geometry[] {
  return Array.from({ length: edgesPerDetent }, (_, first) => ({ edgesPerDetent, first, width }));
}

const MIN_PAUSES = 4;
/** Users also pause between detents, but at most this share of their pauses is like that. */
const HESITATION = 0.25;
/** When kinds are ranked, each 1/16 of the resting time spent off their detents is one error. */
const SHARE_WORTH_A_MISCOUNT = 1 / 16;

/** All the states that are detents, in clockwise order. */
export function restStatesOf(geometry: Geometry): string[] {
  return STATES.filter((_, angle) => isDetent(geometry, angle));
}

/** The decoder's options for this kind of knob. It finds a detent at 11 or 00 by itself. */
export function optionsFor({ edgesPerDetent, first, width }: Geometry): DecoderOptions {
  if (width === 1 && first % 2 === 0) return { edgesPerDetent };
  return { edgesPerDetent, detentAt: [...STATES, ...STATES].slice(first, first + width) };
}

function allTurns(motion: Motion, kind: Geometry): number {
  const { R, L } = motion.turnsWith(kind);
  return R + L;
}

/**
 * By how many detents this kind miscounts. Where detents touch, a hand that wavers on an edge makes
 * real turns back and forth. If the knob went one way, those cancel each other.
 */
export function miscountOf(motion: Motion, kind: Geometry, detents: number): number {
  const { R, L } = motion.turnsWith(kind);
  const net = detentsTouch(kind) && wentOneWay(motion.stays) ? Math.abs(R - L) : Infinity;
  return Math.min(Math.abs(R + L - detents), Math.abs(net - detents));
}

/** `detents` is 0 if the user gave no count. */
export function geometryFrom(whole: Motion, detents: number): Geometry | undefined {
  // If one line pulsed alone at the end, as it does with a button on it, those were no rests.
  const end = whole.stays.findLastIndex(({ angle }, i, all) => angle !== all[i - 2]?.angle);
  const stays = whole.stays.filter(({ angle }, i, all) =>
    all.length - end < MOVES_OF_A_TURN || i < end || angle === all.at(-1)!.angle
  );
  const motion = { stays, turnsWith: (kind: Geometry) => whole.turnsWith(kind) };
  return (detents ? geometryFromCount(motion, detents) : undefined) ??
    (allTurns(motion, GEOMETRIES[0]!) > 0 ? geometryFromPauses(motion) : undefined);
}

/** The kind of knob that comes nearest to counting `detents`, unless it is off by over a quarter. */
function geometryFromCount(motion: Motion, detents: number): Geometry | undefined {
  // The count gives the edges per detent. The rests then show where the detents are.
  const miscount = (kind: Geometry) => miscountOf(motion, kind, detents);
  const { edgesPerDetent } = lowest(GEOMETRIES, miscount);
  const rests = longestRests(motion.stays, detents);
  const errors = (kind: Geometry) => {
    const shareOffDetents = Math.abs(1 - shareAtDetents(kind, rests));
    return Math.abs(allTurns(motion, kind) - detents) + movesWithinADetent(kind, rests) +
      Math.floor(shareOffDetents / SHARE_WORTH_A_MISCOUNT);
  };
  const best = lowest(GEOMETRIES.filter((kind) => kind.edgesPerDetent === edgesPerDetent), errors);
  return miscount(best) <= detents / 4 ? best : undefined;
}

/** A turn by ten detents has eleven rests: the start, the end, and the nine longest in between. */
function longestRests(stays: readonly Stay[], detents: number): Stay[] {
  const [start, end] = [stays[0]!, stays.at(-1)!];
  const rests = restsAmong([start, ...pausesIn(stays.slice(1, -1)), end]);
  const longestFirst = rests.slice(1, -1).sort((a, b) => b.length - a.length);
  const kept = new Set([start, ...longestFirst.slice(0, detents - 1), end]);
  return rests.filter((rest) => kept.has(rest));
}

/** The kind of knob that the pauses alone show, if they leave no doubt. */
function geometryFromPauses(motion: Motion): Geometry | undefined {
  const { stays } = motion;
  // The first stay is left out, because the recording may have begun between two detents.
  const pauses = pausesIn(stays.slice(1));
  if (pauses.length < MIN_PAUSES) return undefined;
  const rests = restsAmong([stays[0]!, ...pauses]).slice(1);

  const spacedKinds = GEOMETRIES.filter((kind) => !detentsTouch(kind) && fits(kind, rests));
  // If detents touch, the next detent is one step away, and `restsAmong` would drop a rest there.
  const touchingKinds = GEOMETRIES.filter((kind) => detentsTouch(kind) && fits(kind, pauses))
    .sort((a, b) => movesWithinADetent(a, pauses) - movesWithinADetent(b, pauses));
  const candidates = touchingKinds.includes(ONE_EDGE_PER_DETENT)
    ? [ONE_EDGE_PER_DETENT]
    : [...spacedKinds, ...touchingKinds];
  const found = candidates.find((kind) => allTurns(motion, kind) >= MIN_PAUSES - 1);
  return found && widenedIfNeeded(found, rests);
}

/**
 * A detent on an edge may show its second state only now and then, and so pass for a narrow one.
 */
function widenedIfNeeded(found: Geometry, rests: readonly Stay[]): Geometry {
  if (found.width > 1 || found.edgesPerDetent !== 4) return found;
  const clearlyMore = shareAtDetents(found, rests) + HESITATION / 2;
  const fitsBetter = (kind: Geometry) => shareAtDetents(kind, rests) > clearlyMore;
  return GEOMETRIES.find((kind) => kind.edgesPerDetent === 4 && fitsBetter(kind)) ?? found;
}

/** A quick guess from the usual distance between rests, for the count that `setup` shows live. */
export function geometrySoFar(stays: readonly Stay[]): Geometry {
  const rests = stays.filter(({ length }, i) => i === 0 || length > 3 * PAUSE);
  const distances = distancesBetween(rests).sort((a, b) => a - b);
  const median = distances[distances.length >> 1];
  const edges = median === 1 || median === 2 ? median : 4;
  const start = stays[0]!.angle;
  return GEOMETRIES.find((kind) => kind.edgesPerDetent === edges && isDetent(kind, start))!;
}

/** Whether a knob of this kind would pause where this knob did. */
function fits(kind: Geometry, pauses: readonly Stay[]): boolean {
  // A few chance pauses can fit one of the many rare kinds, so those need more and longer pauses.
  const isRare = detentsTouch(kind) || kind.width > 1 || kind.first % 2 === 1;
  const longPauses = pauses.filter(({ length }) => length > 2 * PAUSE);
  if (isRare && longPauses.length < 2 * MIN_PAUSES) return false;

  if (shareAtDetents(kind, pauses) < 1 - HESITATION) return false;

  // A knob that has detents at both 11 and 00 must pause about as long at each.
  const shares = sharesOfDetentStates(kind, pauses);
  if (kind.width === 1 && Math.min(...shares) <= Math.max(...shares) / 2) return false;

  if (!detentsTouch(kind)) return true;
  // Here every state is a detent, so only the distances between the pauses tell the kinds apart.
  const distances = distancesBetween(pauses);
  const movesThatDoNotFit = kind.edgesPerDetent === 1
    ? distances.filter((steps) => steps > 1).length
    : movesWithinADetent(kind, pauses);
  return movesThatDoNotFit <= distances.length * HESITATION;
}

/** For each state that is a detent, its share of the time in these pauses. */
function sharesOfDetentStates(kind: Geometry, pauses: readonly Stay[]): number[] {
  // Time is used because a hesitation is shorter than a rest. The cap keeps one long rest from
  // outweighing all the others.
  const timeInState = [0, 0, 0, 0];
  for (const { angle, length } of pauses) timeInState[angle & 3]! += Math.min(length, SECOND);
  const total = sum(timeInState);
  return timeInState.filter((_, angle) => isDetent(kind, angle)).map((time) => time / total);
}

function shareAtDetents(kind: Geometry, pauses: readonly Stay[]): number {
  return sum(sharesOfDetentStates(kind, pauses));
}

/** How many moves between pauses would stay within one detent. A real turn reaches another. */
function movesWithinADetent(kind: Geometry, pauses: readonly Stay[]): number {
  const detentOf = (angle: number) => angle - stepsPastDetent(kind, angle);
  return movesBetween(pauses).filter(({ from, to }) => detentOf(from) === detentOf(to)).length;
}

function distancesBetween(pauses: readonly Stay[]): number[] {
  return movesBetween(pauses).map(({ from, to }) => Math.abs(to - from));
}

/** The kind with the lowest score. In a tie, the more common kind wins. */
function lowest(kinds: readonly Geometry[], scoreOf: (kind: Geometry) => number): Geometry {
  return kinds.reduce((best, kind) => scoreOf(kind) < scoreOf(best) ? kind : best);
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
