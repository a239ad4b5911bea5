// Takes drop-outs out of the phases.
//
// Unless the contacts are sound (wear.ts), each phase waits in a queue for as long as a drop-out
// can last. If they are worn by then, it is given the levels of the cheapest path (paths.ts).
//
// A fast spin from rest can cost more than drop-outs would. So a phase that the path disagrees with
// waits for as long as the steps go on one way. If they make a spin, the contacts are sound again
// and every waiting phase is believed: late, but with its true time.
import { MS, PAUSE } from "./edge.ts";
import { likeliestLevels, LONGEST_DROP_OUT, REMEMBERED } from "./paths.ts";
import { BOTH_CLOSED, type Phase } from "./phase.ts";
import { copyWear, createWear, watchWear, type Wear } from "./wear.ts";

/** Steps that are further apart than this are no spin. */
const SLOWEST_STEP = 500 * MS;

export interface DropOutFilter {
  /** The time in ns that every open must last, or `undefined` to adapt to the contacts. */
  readonly fixed: number | undefined;
  wear: Wear;
  /** The queue begins at `next`: moving that on is quicker than taking from the front. */
  waiting: Phase[];
  next: number;
  /** The last levels that were given out. */
  levels: number;
  /** The time of the last edge or decision. Nothing can be due before it. */
  now: number;
  /** The longest drop-out of all, for the doctor. 0 if none was ever removed. */
  worst: number;
}

export function createDropOutFilter(fixed?: number): DropOutFilter {
  const wear = createWear(0, 0);
  return { fixed, wear, waiting: [], next: 0, levels: 0, now: -Infinity, worst: 0 };
}

export function removeDropOuts(
  before: DropOutFilter,
  phases: readonly Phase[],
  now: number,
): [DropOutFilter, Phase[]] {
  // One copy for each batch, which is then changed in place: a copy for each edge is too slow.
  const waiting = before.waiting.slice(before.next);
  const filter = { ...before, wear: copyWear(before.wear), waiting, next: 0 };
  const believed: Phase[] = [];
  for (const phase of phases) {
    release(filter, phase.time, believed);
    filter.now = phase.time;
    if (phase.found) restart(filter, phase, believed);
    else take(filter, phase, believed);
  }
  release(filter, now, believed);
  return [filter, believed];
}

/** The time after which the first waiting phase is decided. */
export function dropOutDeadline(filter: DropOutFilter): number {
  const { fixed, wear, waiting, next, now } = filter;
  const count = waiting.length - next;
  if (count === 0) return Infinity;
  const { time, levels } = waiting[next]!;
  if (fixed !== undefined) return levels & ~filter.levels ? Math.max(now, time + fixed) : now;
  if (wear.condition === "sound" || levels === BOTH_CLOSED || count >= REMEMBERED) return now;

  const due = Math.max(now, time + LONGEST_DROP_OUT);
  const { run, since, turnedBack } = wear.motion;
  if (run < count || trueLevels(filter, due) === levels) return due;
  // Steps that began by turning back are most likely a drop-out, with a real turn waiting behind.
  return Math.max(due, since + (turnedBack ? PAUSE : SLOWEST_STEP));
}

function take(filter: DropOutFilter, phase: Phase, believed: Phase[]): void {
  const { fixed, wear, waiting } = filter;
  if (fixed === undefined) watchWear(wear, phase.levels, phase.time);
  if (fixed || wear.condition !== "sound" || filter.next < waiting.length) waiting.push(phase);
  else if (phase.levels !== filter.levels) {
    filter.levels = phase.levels;
    believed.push(phase);
  }
}

/** The levels that the first waiting phase is given, if it is decided at `due`. */
function trueLevels(filter: DropOutFilter, due: number): number {
  const { fixed, wear, waiting, next } = filter;
  const { levels } = waiting[next]!;
  if (wear.condition === "worn" && levels !== BOTH_CLOSED) {
    return likeliestLevels(wear.paths!, waiting.length - 1 - next, due);
  }
  if (fixed === undefined) return levels;
  let lasting = levels & ~filter.levels;
  for (let i = next; lasting && i < waiting.length; i++) lasting &= waiting[i]!.levels;
  return levels & (filter.levels | lasting);
}

function release(filter: DropOutFilter, now: number, believed: Phase[]): void {
  const { waiting } = filter;
  for (let due; filter.next < waiting.length && (due = dropOutDeadline(filter)) < now;) {
    const levels = trueLevels(filter, due);
    const { time, levels: shown } = waiting[filter.next++]!;
    if (levels !== shown) filter.worst = Math.max(filter.worst, waiting[filter.next]!.time - time);
    if (levels !== filter.levels) believed.push({ time, due, levels, found: false });
    filter.levels = levels;
    filter.now = due;
  }
}

/** After lost edges, what was waiting is decided as things stand, and all else is learnt anew. */
function restart(filter: DropOutFilter, phase: Phase, believed: Phase[]): void {
  const waited: Phase[] = [];
  release(filter, Infinity, waited);
  for (const early of waited) believed.push({ ...early, due: phase.due });
  filter.wear = createWear(phase.levels, phase.time);
  filter.now = phase.time;
  filter.levels = phase.levels;
  believed.push(phase);
}
