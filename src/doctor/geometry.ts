// A detent is where a knob pauses. Which of the four states hold the pauses tells its kind.
import { MS } from "../core/edge.ts";

const FEWEST_PAUSES = 4;

export interface Detents {
  readonly edgesPerDetent: 1 | 2 | 4;
  /** The levels of CLK and DT at a detent. */
  readonly restStates: string[];
}

/** `stays` is a `PairSurvey`'s. `undefined` where the evidence is too thin. */
export function detentsOf(stays: readonly Map<number, number>[]): Detents | undefined {
  const pause = pauseLength(stays);
  const [low, clkLow, dtLow, high] = stays.map((counts) =>
    total([...counts].filter(([key]) => lengthOf(key) >= pause))
  ) as [number, number, number, number];
  const all = low + clkLow + dtLow + high;
  const most = Math.max(low, high);
  const least = Math.min(low, high);
  if (all < FEWEST_PAUSES) return undefined;

  if (least > 0 && Math.min(clkLow, dtLow) >= most / 2) {
    return { edgesPerDetent: 1, restStates: ["11", "10", "00", "01"] };
  }
  // A hand hesitates between detents now and then, but not this often.
  if (clkLow + dtLow > all / 3) return undefined;
  if (least >= most / 3) return { edgesPerDetent: 2, restStates: ["11", "00"] };
  if (least <= most / 10) return { edgesPerDetent: 4, restStates: [high > low ? "11" : "00"] };
}

/** Far longer than the knob takes to pass through a state; a fifth of a second always is. */
function pauseLength(stays: readonly Map<number, number>[]): number {
  const counts = stays.flatMap((counts) => [...counts]).sort(([a], [b]) => a - b);
  let toGo = total(counts) * 0.4;
  const passing = counts.find(([, count]) => (toGo -= count) <= 0)?.[0] ?? 0;
  return Math.min(8 * lengthOf(passing), 180 * MS);
}

function lengthOf(key: number): number {
  return 2 ** (key / 4);
}

function total(counts: [key: number, count: number][]): number {
  return counts.reduce((sum, [, count]) => sum + count, 0);
}
