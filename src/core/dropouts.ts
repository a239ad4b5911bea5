// Takes drop-outs out of the phases. wear.ts says which opens are short, and whether to trust them.
//
// Unless the contacts are sound, each open waits in a queue until it has lasted, and whatever
// follows it waits behind it. An open that ends too soon becomes a suspect. If the contacts are
// worn when its wait is over, the contact counts as closed throughout.
//
// A fast spin from rest has short opens too. So a suspect that could be part of one waits for as
// long as the steps go on one way. If they make a spin, the contacts are sound again and every
// waiting phase is believed: late, but with its true time.
import { CLK, DT, MS, PAUSE } from "./edge.ts";
import { bitOf, type Phase } from "./phase.ts";
import {
  copyWear,
  createWear,
  LONGEST_DROP_OUT,
  timeToLast,
  watchWear,
  type Wear,
} from "./wear.ts";

/** Steps that are further apart than this are no spin. */
const SLOWEST_STEP = 500 * MS;

interface Waiting {
  readonly phase: Phase;
  due: number;
  /** The bits of the lines that opened here, and closed too soon. */
  suspects: number;
  /** The run of steps in which such a line closed after the other had moved, or -1. */
  run: number;
}

export interface DropOutFilter {
  /** The time in ns that every open must last, or `undefined` to adapt to the contacts. */
  readonly fixed: number | undefined;
  wear: Wear;
  /** The queue begins at `next`: moving that on is quicker than taking from the front. */
  waiting: Waiting[];
  next: number;
  /** The bits of the lines that are open now, but count as closed. */
  hidden: number;
  /** The last levels that were given out. */
  levels: number;
  /** The time of the last edge or decision. Nothing can be due before it. */
  now: number;
  /** The longest drop-out of all, for the doctor. 0 if none was ever removed. */
  worst: number;
}

export function createDropOutFilter(fixed?: number): DropOutFilter {
  return {
    fixed,
    wear: createWear(0, 0),
    waiting: [],
    next: 0,
    hidden: 0,
    levels: 0,
    now: -Infinity,
    worst: 0,
  };
}

export function removeDropOuts(
  before: DropOutFilter,
  phases: readonly Phase[],
  now: number,
): [DropOutFilter, Phase[]] {
  // One copy for each batch, which is then changed in place: a copy for each edge is too slow.
  const waiting = before.waiting.slice(before.next).map((entry) => ({ ...entry }));
  const filter = { ...before, wear: copyWear(before.wear), waiting, next: 0 };
  const believed: Phase[] = [];
  for (const phase of phases) {
    if (mayRelease(filter, phase.time)) release(filter, phase.time, believed);
    filter.now = phase.time;
    if (phase.found) restart(filter, phase, believed);
    else take(filter, phase, believed);
  }
  release(filter, now, believed);
  return [filter, believed];
}

/** The time after which the first waiting phase is decided. */
export function dropOutDeadline({ fixed, wear, waiting, next, now }: DropOutFilter): number {
  if (next === waiting.length) return Infinity;
  const first = waiting[next]!;
  const { since, runs, sinceTurn } = wear.motion;
  if (fixed === undefined && wear.condition === "sound") return now;
  if (fixed !== undefined || first.run !== runs) return Math.max(now, first.due);
  // Steps that began by turning back are most likely a drop-out, with a real turn waiting behind.
  return Math.max(now, first.due, since + (sinceTurn < Infinity ? PAUSE : SLOWEST_STEP));
}

function take(filter: DropOutFilter, phase: Phase, believed: Phase[]): void {
  const { fixed, wear, waiting } = filter;
  const { time, levels } = phase;
  const { levels: before, since } = wear.motion;
  const short = watchWear(wear, levels, time);
  const ended = fixed === undefined ? short : before & ~levels;
  if (ended & bitOf(CLK)) suspect(filter, CLK, since);
  if (ended & bitOf(DT)) suspect(filter, DT, since);

  const opens = (levels & ~before) !== 0;
  const wait = !opens ? 0 : fixed ?? (wear.condition === "sound" ? 0 : timeToLast(wear, time));
  if (wait > 0 || filter.next < waiting.length || filter.hidden) {
    waiting.push({ phase, due: time + wait, suspects: 0, run: -1 });
  } else {
    filter.levels = levels;
    believed.push(phase);
  }
}

/** Marks the open that has just ended on `line`, if it still waits. `since` is the edge before. */
function suspect(filter: DropOutFilter, line: number, since: number): void {
  const { fixed, wear, waiting, next, now } = filter;
  const { openedAt } = wear.contacts[line]!;
  const isThatOpen = ({ phase }: Waiting) => phase.time === openedAt && phase.levels & bitOf(line);
  let at = waiting.length - 1;
  while (at >= next && !isThatOpen(waiting[at]!)) at--;
  if (at < next || waiting[at]!.due < now) return;
  const open = waiting[at]!;
  open.suspects |= bitOf(line);
  if (openedAt !== since) open.run = wear.motion.runs;
  // While the contacts are only doubtful, the proof may still come.
  if (fixed === undefined && wear.condition === "doubtful") open.due = openedAt + LONGEST_DROP_OUT;
}

/** A quick test that spares most calls of `dropOutDeadline`. */
function mayRelease({ wear, waiting, next }: DropOutFilter, now: number): boolean {
  return next < waiting.length && (waiting[next]!.due < now || wear.condition === "sound");
}

function release(filter: DropOutFilter, now: number, believed: Phase[]): void {
  const { fixed, wear } = filter;
  for (let due; mayRelease(filter, now) && (due = dropOutDeadline(filter)) < now;) {
    const { phase: { time, levels: shown }, suspects } = filter.waiting[filter.next++]!;
    if (suspects && (fixed !== undefined || wear.condition === "worn")) {
      filter.hidden |= suspects;
      filter.worst = Math.max(filter.worst, wear.longest);
    }
    filter.hidden &= shown;
    filter.now = due;
    const levels = shown & ~filter.hidden;
    if (levels !== filter.levels) believed.push({ time, due, levels, found: false });
    filter.levels = levels;
  }
}

/** After lost edges, what was waiting is decided as things stand, and all else is learnt anew. */
function restart(filter: DropOutFilter, phase: Phase, believed: Phase[]): void {
  const waited: Phase[] = [];
  release(filter, Infinity, waited);
  for (const early of waited) believed.push({ ...early, due: phase.due });
  filter.wear = createWear(phase.levels, phase.time);
  filter.now = phase.time;
  filter.hidden = 0;
  filter.levels = phase.levels;
  believed.push(phase);
}
