// Counts the detents that the phases go through.
//
// A detent is one state of the lines, or two if it lies on an edge. The counter keeps the steps
// from the last detent, and a turn is the arrival at the next one. The steps of bounce and of
// rocking cancel each other, so they need no filter. With four edges a detent, resting at 11:
//
//     levels   11   10   00   01   11   10   00   01   11
//     steps    -4   -3   -2   -1    0    1    2    3    4
//              L                  detent                R
//
//   | State    | A step        | A jump of both lines                    | On reaching a detent |
//   | -------- | ------------- | --------------------------------------- | -------------------- |
//   | tracking | adds 1 or -1  | adds 2 the way the knob went, or → lost | a turn, if it is new |
//   | lost     | adds nothing  | adds nothing                            | no turn; → tracking  |
import { BOUNCE, PAUSE } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import { BOTH_CLOSED, type Phase, quarterOf, STATES, stepBetween } from "./phase.ts";
import type { Gesture } from "./position.ts";
import { afterPause, FIRST_GUESS, isHalfWay, type Rest } from "./rest.ts";
import { createReversalFilter, removeBouncedTurns, type ReversalFilter } from "./reversal.ts";
import { SPIKE } from "./spikes.ts";

export interface Counter {
  readonly edgesPerDetent: number;
  /** How many states a detent has, and the quarter of the first one, going clockwise. */
  readonly width: number;
  first: number;
  /** `null` if the detents are known, and are not to be learnt. */
  rest: Rest | null;
  state: "unseen" | "tracking" | "lost";
  /** The steps from the first state of the last detent, clockwise positive. */
  steps: number;
  /** The direction that a jump would take between detents, and that of the last turn. 0 is none. */
  heading: number;
  lastTurn: number;
  levels: number;
  /** When these levels began, and when they become a pause. */
  since: number;
  pauseAt: number;
  turnedSincePause: boolean;
  reversals: ReversalFilter;
}

export function createCounter(options: DecoderOptions): Counter {
  const { edgesPerDetent = 4 } = options;
  // With one edge a detent, every state is one.
  const detentAt = edgesPerDetent === 1 ? undefined : options.detentAt;
  const quarters = (detentAt ?? ["11"]).map((state) => STATES.indexOf(state));
  const bouncesCount = quarters.length === edgesPerDetent && options.debounceMs !== 0;
  return {
    edgesPerDetent,
    width: quarters.length,
    first: quarters.find((quarter) => !quarters.includes((quarter + 3) % 4))!,
    rest: edgesPerDetent === 4 && !detentAt ? FIRST_GUESS : null,
    state: "unseen",
    steps: 0,
    heading: 0,
    lastTurn: 0,
    levels: 0,
    since: 0,
    pauseAt: Infinity,
    turnedSincePause: false,
    reversals: createReversalFilter(bouncesCount ? BOUNCE + SPIKE : 0),
  };
}

export function countTurns(
  before: Counter,
  phases: readonly Phase[],
  now: number,
): [Counter, Gesture[]] {
  const counter = { ...before };
  const turns: Gesture[] = [];
  for (const { time, due, levels, found } of phases) {
    if (counter.pauseAt < due) pause(counter, turns);
    if (found) find(counter, levels);
    else moveTo(counter, levels);
    counter.levels = levels;
    counter.since = time;
    counter.pauseAt = counter.rest && !found ? due + PAUSE : Infinity;
    arrive(counter, due, turns);
  }
  if (counter.pauseAt < now) pause(counter, turns);
  const [reversals, kept] = removeBouncedTurns(counter.reversals, turns, now);
  counter.reversals = reversals;
  return [counter, kept];
}

export function counterDeadline(counter: Counter): number {
  return mayShiftBack(counter) ? counter.pauseAt : counter.reversals.waiting?.due ?? Infinity;
}

/** The time of the turn that the deadline may give. */
export function counterUndecidedSince(counter: Counter): number {
  return mayShiftBack(counter) ? counter.since : counter.reversals.waiting?.time ?? Infinity;
}

/** Only a pause that shifts the detents back can give a turn, so only that one needs a deadline. */
function mayShiftBack({ rest, steps, pauseAt }: Counter): boolean {
  return rest !== null && rest.shift !== 0 && isHalfWay(steps) && pauseAt < Infinity;
}

/** The steps from the detent that lies counter-clockwise of these levels, or under them. */
function stepsPastDetent({ first, edgesPerDetent }: Counter, levels: number): number {
  return (quarterOf(levels) - first) & (edgesPerDetent - 1);
}

function isDetent(counter: Counter, levels: number): boolean {
  return stepsPastDetent(counter, levels) < counter.width;
}

/**
 * At the start the knob belongs to the nearest detent. After lost edges it may come from either.
 */
function find(counter: Counter, levels: number): void {
  const atStart = counter.state === "unseen";
  if (atStart && counter.rest && levels === BOTH_CLOSED) counter.first = quarterOf(levels);
  const past = stepsPastDetent(counter, levels);
  const [behind, ahead] = [past - (counter.width - 1), counter.edgesPerDetent - past];
  counter.state = atStart && behind !== ahead ? "tracking" : "lost";
  counter.steps = behind < ahead ? past : -ahead;
  counter.heading = 0;
}

function moveTo(counter: Counter, levels: number): void {
  const step = stepBetween(counter.levels, levels);
  if (step !== 0) {
    counter.steps += step;
    counter.heading = step;
    return;
  }
  // A jump from one detent to another could have gone either way, so it is not counted.
  const fromDetent = isDetent(counter, counter.levels);
  const way = !fromDetent ? counter.heading : isDetent(counter, levels) ? 0 : counter.lastTurn;
  if (way === 0) counter.state = "lost";
  counter.steps += 2 * way;
  // A second jump straight after this one undoes it.
  counter.heading = -way;
}

function arrive(counter: Counter, due: number, turns: Gesture[]): void {
  const { edgesPerDetent, width, levels, steps } = counter;
  if (counter.state === "lost") {
    counter.steps = 0;
    if (!isDetent(counter, levels)) return;
    counter.state = "tracking";
    counter.steps = stepsPastDetent(counter, levels);
    return;
  }
  const way = steps >= edgesPerDetent ? 1 : steps < width - edgesPerDetent ? -1 : 0;
  if (way === 0) return;
  counter.steps -= way * edgesPerDetent;
  counter.lastTurn = way;
  counter.turnedSincePause = true;
  turns.push({ event: way > 0 ? "R" : "L", time: counter.since, due });
}

function pause(counter: Counter, turns: Gesture[]): void {
  const { rest, pauseAt } = counter;
  counter.pauseAt = Infinity;
  if (counter.state !== "tracking") return;
  counter.rest = afterPause(rest!, counter.steps, counter.turnedSincePause);
  counter.turnedSincePause = false;
  const shifted = counter.rest.shift - rest!.shift;
  counter.first = (counter.first + shifted) & 3;
  counter.steps -= shifted;
  arrive(counter, pauseAt, turns);
}

/** Whether the knob is between detents, and one more step the same way would reach the next. */
export function isTurnNear({ steps, heading, edgesPerDetent, width }: Counter): boolean {
  const next = steps + heading;
  return edgesPerDetent > width && (next >= edgesPerDetent || next < width - edgesPerDetent);
}
