// Counts detents in a sequence of phases.
//
// A detent is one state of the lines, or two states if it lies on an edge. The counter holds the
// number of steps since the last detent, and sends a turn on reaching the next detent. Bounce and
// rocking make steps that cancel out, so they need no filter. For example, with four edges a
// detent, resting at 11:
//
//     levels   11   10   00   01   11   10   00   01   11
//     steps    -4   -3   -2   -1    0    1    2    3    4
//              L                  detent                R
//
//   | State    | A step        | A jump of both lines                    | On reaching a detent |
//   | -------- | ------------- | --------------------------------------- | -------------------- |
//   | tracking | adds 1 or -1  | adds 2 the way the knob went, or → lost | a turn, if it is new |
//   | lost     | adds nothing  | adds nothing                            | no turn; → tracking  |
import { PAUSE } from "./edge.ts";
import { type Geometry, isDetent, stepsPastDetent } from "./geometry.ts";
import { BOTH_CLOSED, headingAfter, type Phase, quarterOf, stepsBetween } from "./phase.ts";
import type { Gesture } from "./position.ts";
import { afterPause, isHalfWay, type Rest } from "./rest.ts";

export interface Counter {
  geometry: Geometry;
  /** What has been learnt about where the knob rests. `null` if there is nothing to learn. */
  rest: Rest | null;
  state: "unseen" | "tracking" | "lost";
  /** The steps from the first state of the last detent, clockwise positive. */
  steps: number;
  /**
   * The direction assumed if both lines change at once, and that of the last turn. 0 is unknown.
   */
  heading: number;
  lastTurn: number;
  /**
   * The current levels, when they began, and when they will have lasted long enough to be a pause.
   */
  levels: number;
  since: number;
  pauseAt: number;
  turnedSincePause: boolean;
}

export function createCounter(geometry: Geometry, rest: Rest | null = null): Counter {
  return {
    geometry,
    rest,
    state: "unseen",
    steps: 0,
    heading: 0,
    lastTurn: 0,
    levels: 0,
    since: 0,
    pauseAt: Infinity,
    turnedSincePause: false,
  };
}

export function countTurns(
  before: Counter,
  phases: readonly Phase[],
  now: number,
): [Counter, Gesture[]] {
  const counter = { ...before };
  const turns: Gesture[] = [];
  for (const { time, due, levels, isResync } of phases) {
    if (!isResync && levels === counter.levels) continue;
    if (counter.pauseAt < due) pause(counter, turns);
    if (isResync) resync(counter, levels);
    else moveTo(counter, levels);
    counter.levels = levels;
    counter.since = time;
    counter.pauseAt = counter.rest ? due + PAUSE : Infinity;
    arrive(counter, due, turns);
  }
  if (counter.pauseAt < now) pause(counter, turns);
  return [counter, turns];
}

/**
 * Wake up for a pause only if it would move the detents back to the first guess (see rest.ts),
 * because that can complete a turn.
 */
export function counterDeadline({ rest, steps, pauseAt }: Counter): number {
  return rest !== null && rest.shift !== 0 && isHalfWay(steps) ? pauseAt : Infinity;
}

/**
 * Finds the knob's place from levels that were read. At the start, it is counted from the nearest
 * detent. After lost edges it could have come from either side, so the counter waits for a detent.
 */
function resync(counter: Counter, levels: number): void {
  const atStart = counter.state === "unseen";
  if (atStart && counter.rest && levels === BOTH_CLOSED) shiftDetents(counter, 2);
  const { geometry } = counter;
  const past = stepsPastDetent(geometry, quarterOf(levels));
  const [behind, ahead] = [past - (geometry.width - 1), geometry.edgesPerDetent - past];
  counter.state = atStart && behind !== ahead ? "tracking" : "lost";
  counter.steps = behind < ahead ? past : -ahead;
}

function moveTo(counter: Counter, levels: number): void {
  // At a detent, the last step may only be the shaft settling, so use the direction of the last
  // turn. A jump from one detent to another could have gone either way, so it has no direction.
  if (isDetent(counter.geometry, quarterOf(counter.levels))) {
    counter.heading = isDetent(counter.geometry, quarterOf(levels)) ? 0 : counter.lastTurn;
  }
  const steps = stepsBetween(counter.levels, levels, counter.heading);
  if (steps === 0) counter.state = "lost";
  counter.steps += steps;
  counter.heading = headingAfter(steps);
}

function arrive(counter: Counter, due: number, turns: Gesture[]): void {
  const { geometry, levels, steps } = counter;
  if (counter.state === "lost") {
    counter.steps = stepsPastDetent(geometry, quarterOf(levels));
    if (counter.steps < geometry.width) counter.state = "tracking";
    return;
  }
  const { edgesPerDetent, width } = geometry;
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
  counter.rest = afterPause(rest!, counter.steps, counter.turnedSincePause);
  counter.turnedSincePause = false;
  shiftDetents(counter, counter.rest.shift - rest!.shift);
  arrive(counter, pauseAt, turns);
}

function shiftDetents(counter: Counter, steps: number): void {
  counter.geometry = { ...counter.geometry, first: counter.geometry.first + steps };
  counter.steps -= steps;
}
