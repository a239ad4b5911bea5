// Believed phases in, turns out. Clockwise, (CLK, DT) goes 11, 10, 00, 01, 11.
//
// 1. A change of one line is a step, forward or back. A jump of both is no step.
// 2. Arriving at a detent from more than half a detent away is a turn. So rocking and bounce,
//    whose steps cancel, are nothing.
// 3. With one edge a detent, rule 2 cannot absorb bounce: there a reversal waits it out.
import type { Phase } from "./debounce.ts";
import { BOUNCE } from "./edge.ts";
import type { Gesture } from "./position.ts";
import { guessRest, type Rest, watchRest } from "./rest.ts";
import { SPIKE } from "./spikes.ts";

export interface Quadrature {
  readonly edgesPerDetent: 1 | 2 | 4;
  /** How long after a turn a reversal may still be bounce. */
  readonly settle: number;
  readonly rest: Rest | null;
  /** The levels last stepped to, and when. */
  readonly levels: number;
  readonly since: number;
  /** Steps since the last detent, clockwise positive. */
  readonly steps: number;
  readonly lastTurn: Gesture | null;
  readonly reversal: Gesture | null;
}

/** Where each pair of levels lies on the way round, clockwise. */
const ANGLE = [2, 3, 1, 0];

/** 1 for a step clockwise, -1 for one back, and 0 for no change or a jump. */
function stepBetween(from: number, to: number): number {
  const angle = (ANGLE[to]! - ANGLE[from]!) & 3;
  return angle & 1 ? 2 - angle : 0;
}

function isDetent(levels: number, rest: Rest, edgesPerDetent: number): boolean {
  return ((ANGLE[levels]! - ANGLE[rest.levels]!) & (edgesPerDetent - 1)) === 0;
}

export function createQuadrature(edgesPerDetent: 1 | 2 | 4, debounced: boolean): Quadrature {
  return {
    edgesPerDetent,
    settle: edgesPerDetent === 1 && debounced ? BOUNCE + SPIKE : 0,
    rest: null,
    levels: 0,
    since: 0,
    steps: 0,
    lastTurn: null,
    reversal: null,
  };
}

export function countTurns(
  state: Quadrature,
  phases: readonly Phase[],
  now: number,
): [Quadrature, Gesture[]] {
  const { edgesPerDetent, settle } = state;
  let { rest, levels, since, steps, lastTurn, reversal } = state;
  const turns: Gesture[] = [];

  for (const { time, due, levels: next, found } of phases) {
    if (reversal && reversal.due < due) {
      turns.push(lastTurn = reversal);
      reversal = null;
    }
    const step = stepBetween(levels, next);
    if (found) {
      // After lost edges, it is not known from which detent a knob between two has come.
      steps = rest && !isDetent(next, rest, edgesPerDetent) ? NaN : 0;
      rest ??= guessRest(next);
      reversal = null;
    } else if (step === 0) continue;
    else if (edgesPerDetent === 4) {
      const before = rest!.levels;
      rest = watchRest(rest!, levels, time - since, next);
      // A corrected rest leaves the knob half a detent past it.
      steps = rest.levels === before ? steps + step : 2 * step;
    } else steps += step;
    levels = next;
    since = time;

    if (!isDetent(levels, rest!, edgesPerDetent)) continue;
    const event = steps > 0 ? "R" : "L";
    const arrived = 2 * Math.abs(steps) > edgesPerDetent;
    steps = 0;
    if (!arrived) continue;

    if (reversal) {
      // Straight back again was bounce; a second step the same way proves the reversal.
      if (reversal.event === event) {
        turns.push({ ...reversal, due }, lastTurn = { event, time, due });
      }
      reversal = null;
    } else if (lastTurn && lastTurn.event !== event && due < lastTurn.time + settle) {
      reversal = { event, time, due: lastTurn.time + settle };
    } else turns.push(lastTurn = { event, time, due });
  }

  if (reversal && reversal.due < now) {
    turns.push(lastTurn = reversal);
    reversal = null;
  }
  return [{ edgesPerDetent, settle, rest, levels, since, steps, lastTurn, reversal }, turns];
}
