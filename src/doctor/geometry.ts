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
import { STATES } from "../core/phase.ts";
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

/** The value for the setting `--detent-at`, such as "10" or "11,10". */
export function detentAtOf({ first, width }: Geometry): string {
  return [...STATES, ...STATES].slice(first, first + width).join();
}

export function allTurns(motion: Motion, kind: Geometry): number {
  const { R, L } = motion.turnsWith(kind);
  return R + L;
}

/** The kind of knob that fits a turn by `detents`, if there is one. */
export function geometryFromCount(
  motion: Motion,
  detents: number,
  isWorn: boolean,
): Geometry | undefined {
  if (motion.stays.length === 0) return undefined;
  const { kind, miscount } = nearestInCount(motion, detents);
  if (allTurns(motion, kind) === detents) return kind;

  // Bad contacts can miscount so much that another kind comes nearer. If the user paused after each
  // detent, then the pauses are better evidence.
  const pauses = pausesIn(motion.stays).filter(({ length }) => length > PAUSE).length - 1;
  const fromPauses = Math.abs(pauses - detents) <= 1 ? geometryFromPauses(motion) : undefined;
  if (fromPauses && miscount > 0 && allTurns(motion, fromPauses) >= detents / 2) return fromPauses;

  // A user miscounts by one now and then, and worn contacts lose more than that.
  const tolerance = Math.min(detents / 4, isWorn ? Infinity : Math.max(1, detents / 10));
  return miscount <= tolerance ? kind : undefined;
}

/** The kind that comes nearest to counting `detents`, and by how many detents it is off. */
function nearestInCount(motion: Motion, detents: number): { kind: Geometry; miscount: number } {
  const { stays } = motion;
  // The count gives the edges per detent. Chatter and dirt can add turns back and forth, but if the
  // knob went in one direction only, then those cancel each other.
  const isOneWay = wentOneWay(stays);
  const grossMiscount = (kind: Geometry) => Math.abs(allTurns(motion, kind) - detents);
  const miscount = (kind: Geometry) => {
    const { R, L } = motion.turnsWith(kind);
    const netMiscount = isOneWay ? Math.abs(Math.abs(R - L) - detents) : Infinity;
    return Math.min(grossMiscount(kind), netMiscount);
  };
  const nearest = lowest(GEOMETRIES, miscount);

  // The rests then show where the detents are.
  const rests = longestRests(stays, detents);
  const errors = (kind: Geometry) => {
    const shareOffDetents = Math.abs(1 - shareAtDetents(kind, rests));
    return grossMiscount(kind) + movesWithinADetent(kind, rests) +
      Math.floor(shareOffDetents / SHARE_WORTH_A_MISCOUNT);
  };
  const candidates = GEOMETRIES.filter((kind) => kind.edgesPerDetent === nearest.edgesPerDetent);
  const best = lowest(candidates, errors);
  return { kind: best, miscount: miscount(best) };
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
export function geometryFromPauses(motion: Motion): Geometry | undefined {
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
