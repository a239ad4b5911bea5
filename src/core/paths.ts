// Finds the shaft's most likely path when its contacts drop out. Each possible path has a price,
// and the cheapest is the most likely.
//
// Dirt can open a closed contact, but cannot close an open one. So a low level is always real, and
// a high level is either real or a drop-out. A drop-out during an edge of the other line looks like
// a quick turn back:
//
//     CLK   ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\______________/‾‾‾    One path is 11, 10, 11, 01, 00, 01, 11.
//     DT    ‾‾\__________/‾‾‾\______/‾‾‾‾‾‾‾‾‾    A cheaper one is 11, 10, 00, 01, 11,
//                      drop-out                   with one drop-out.
//
// A path pays for anything that a user or a contact is unlikely to do:
//
// - Speeding up costs 1 for each doubling of the speed, because speed builds up gradually.
// - Turning back without a pause costs 2, because a user stops first. The path must then speed up
//   again.
// - Jumping over a state costs about 9, like a sudden step of 80 µs, because both lines must have
//   changed almost at once.
// - A drop-out costs about 0.6 times the square root of its length in ms, because most are short.
//
// If two paths end at the same levels and in the same direction, their future prices are about
// equal. So only the cheaper one is kept, which leaves at most eight. This is Viterbi's algorithm.
import { CLK, DT, MS, PAUSE } from "./edge.ts";
import { bitOf, levelsAfter } from "./phase.ts";
import { SPIKE } from "./spikes.ts";

/**
 * A contact that is open for this long is really open. A step that takes this long costs nothing.
 */
export const LONGEST_DROP_OUT: number = 50 * MS;
/** How many phases a path remembers. Each takes one bit of an integer. */
export const REMEMBERED = 30;
const TURNING_BACK = 2, DROP_OUT = 0.58;
const JUMP = doublings(Infinity, SPIKE);

/** A path that ends at `levels`, with its last step in the direction `heading`. */
interface Path {
  readonly levels: number;
  readonly heading: number;
  readonly price: number;
  /** The time of the last step, and the gap between that step and the one before. */
  readonly steppedAt: number;
  readonly gap: number;
  /** Each line's level in the last phases, with the newest in bit 0. */
  readonly clk: number;
  readonly dt: number;
}

export interface Paths {
  /** The levels on the lines, when they began, and when each contact last opened. */
  readonly shown: number;
  readonly since: number;
  readonly openedAt: readonly number[];
  readonly all: readonly Path[];
  /** The price of the cheapest path. */
  readonly lowest: number;
}

/** The shaft is where the lines show it, and may be going either way at any speed. */
export function createPaths(shown: number, since: number): Paths {
  const [clk, dt] = [shown >> 1, shown & 1];
  const start = { levels: shown, price: 0, steppedAt: since, gap: 0, clk, dt };
  const all = [-1, 1].map((heading) => ({ heading, ...start }));
  return { shown, since, openedAt: [-Infinity, -Infinity], all, lowest: 0 };
}

/** How many times the speed doubles between a step that took `before` and one that takes `gap`. */
export function doublings(before: number, gap: number): number {
  const slower = Math.min(before, LONGEST_DROP_OUT), faster = Math.max(gap, SPIKE);
  return faster < slower ? Math.log2(slower / faster) : 0;
}

/** The paths once the lines have changed to `shown`. */
export function extendPaths(paths: Paths, shown: number, time: number): Paths {
  const cheapest: (Path | undefined)[] = [];
  for (const path of paths.all) {
    const paid = priceAt(paths, path, time);
    // The shaft stays, steps on, turns back or jumps.
    for (const steps of [0, 1, -1, 2]) {
      const levels = levelsAfter(path.levels, steps * path.heading);
      const heading = steps < 0 ? -path.heading : path.heading;
      const price = paid + priceOfSteps(path, steps, time - path.steppedAt);
      const slot = 2 * levels + Number(heading > 0);
      const opensClosedContact = (levels & ~shown) !== 0;
      if (opensClosedContact || price >= (cheapest[slot]?.price ?? Infinity)) continue;
      const steppedAt = steps === 0 ? path.steppedAt : time;
      const gap = steps === 0 ? path.gap : steps < 0 ? Infinity : time - path.steppedAt;
      const [clk, dt] = [path.clk << 1 | levels >> 1, path.dt << 1 | levels & 1];
      cheapest[slot] = { heading, levels, price, steppedAt, gap, clk, dt };
    }
  }
  const all = cheapest.filter((path) => path !== undefined);
  const justOpened = shown & ~paths.shown;
  const openedAt = paths.openedAt.map((at, line) => justOpened & bitOf(line) ? time : at);
  return { shown, since: time, openedAt, all, lowest: Math.min(...all.map(({ price }) => price)) };
}

/** The cheapest path's levels `ago` phases back, assuming that no edge comes before `time`. */
export function likeliestLevels(paths: Paths, ago: number, time: number): number {
  const prices = paths.all.map((path) => priceAt(paths, path, time));
  const { clk, dt } = paths.all[prices.indexOf(Math.min(...prices))]!;
  return (clk >> ago & 1) << 1 | dt >> ago & 1;
}

function priceOfSteps(path: Path, steps: number, gap: number): number {
  if (steps === 1) return doublings(path.gap, gap);
  if (steps === -1) return gap > PAUSE ? 0 : TURNING_BACK;
  return steps === 2 ? JUMP : 0;
}

/** A path's price, assuming that its current drop-outs last until `time`. */
function priceAt({ shown, since, openedAt }: Paths, path: Path, time: number): number {
  let { price } = path;
  for (const line of [CLK, DT]) {
    const isDroppingOut = (shown & ~path.levels & bitOf(line)) !== 0;
    if (!isDroppingOut) continue;
    const opened = openedAt[line]!;
    if (time >= opened + LONGEST_DROP_OUT) return Infinity;
    price += DROP_OUT * (Math.sqrt((time - opened) / MS) - Math.sqrt((since - opened) / MS));
  }
  return price;
}
