// The paths that the shaft may have taken if its contacts drop out, and the price of each.
//
// Dirt can open a closed contact, but cannot close an open one. So a low line is true, and a high
// line is either true or a drop-out. A drop-out that covers an edge of the other line looks like a
// quick turn back:
//
//     CLK   ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\______________/‾‾‾    One path is 11, 10, 11, 01, 00, 01, 11.
//     DT    ‾‾\__________/‾‾‾\______/‾‾‾‾‾‾‾‾‾    A cheaper one is 11, 10, 00, 01, 11,
//                      drop-out                   with one drop-out.
//
// A path pays for whatever a hand or a contact is unlikely to do:
//
//   | A path that                  | Pays                                                 |
//   | ---------------------------- | ---------------------------------------------------- |
//   | speeds up                    | 1 for each doubling of its speed                     |
//   | turns back without a pause   | 2, and must then speed up again                      |
//   | jumps over a state           | as if it had gone from rest to the speed of a spike  |
//   | takes an open for a drop-out | 0.6 times the square root of the open's length in ms |
//
// Two paths that have the shaft at the same levels, going the same way, will pay much the same from
// then on. So only the cheaper one is kept, and at most eight remain. This is Viterbi's algorithm.
import { CLK, DT, MS, PAUSE } from "./edge.ts";
import { bitOf, levelsAfter } from "./phase.ts";
import { SPIKE } from "./spikes.ts";

/** An open that lasts this long is real on any knob, and a step that takes this long is free. */
export const LONGEST_DROP_OUT: number = 50 * MS;
/** A path remembers so many phases: one in each bit of an integer. */
export const REMEMBERED = 30;
const TURNING_BACK = 2, DROP_OUT = 0.6;
const JUMP = doublings(Infinity, SPIKE);

/** The cheapest way to have the shaft at `levels`, after a step in the direction `heading`. */
interface Path {
  readonly levels: number;
  readonly heading: number;
  /** `Infinity` if there is no such way. */
  price: number;
  /** When it took its last step, and how long after the one before. */
  steppedAt: number;
  gap: number;
  /** Each line's level in the last phases, with the newest in bit 0. */
  clk: number;
  dt: number;
}

export interface Paths {
  /** What the lines show, since when, and when each of them last opened. */
  shown: number;
  since: number;
  readonly openedAt: number[];
  /** In the order of `indexOf`. The cheapest has the price 0. */
  all: Path[];
  /** The objects to fill at the next edge, because making new ones for each edge is too slow. */
  spare: Path[];
}

function indexOf(levels: number, heading: number): number {
  return 2 * levels + (heading > 0 ? 1 : 0);
}

/** The shaft is where the lines show it, and may be going either way at any speed. */
export function createPaths(shown: number, since: number): Paths {
  const create = () =>
    [0b00, 0b01, 0b10, 0b11].flatMap((levels) =>
      [-1, 1].map((heading) => {
        const price = levels === shown ? 0 : Infinity;
        return { levels, heading, price, steppedAt: since, gap: 0, clk: 0, dt: 0 };
      })
    );
  return { shown, since, openedAt: [-Infinity, -Infinity], all: create(), spare: create() };
}

export function copyPaths(paths: Paths): Paths {
  const copy = () => paths.all.map((path) => ({ ...path }));
  return { ...paths, openedAt: paths.openedAt.slice(), all: copy(), spare: copy() };
}

/** How often the speed doubles from a step that took `before` to one that takes `gap`. */
export function doublings(before: number, gap: number): number {
  const slower = Math.min(before, LONGEST_DROP_OUT), faster = Math.max(gap, SPIKE);
  return faster < slower ? Math.log2(slower / faster) : 0;
}

/** Takes the paths on to the next phase. Gives what that adds to the price of the cheapest. */
export function extendPaths(paths: Paths, shown: number, time: number): number {
  const { all: before, spare: after } = paths;
  const clk = priceOfHiding(paths, CLK, time), dt = priceOfHiding(paths, DT, time);
  for (const path of before) path.price += priceOfDropOuts(path, paths.shown, clk, dt);

  let lowest = Infinity;
  for (const path of after) {
    if (path.levels & ~shown) path.price = Infinity;
    else lowest = Math.min(lowest, reach(path, before, time));
  }
  for (const path of after) path.price -= lowest;

  if (shown & ~paths.shown & bitOf(CLK)) paths.openedAt[CLK] = time;
  if (shown & ~paths.shown & bitOf(DT)) paths.openedAt[DT] = time;
  paths.all = after;
  paths.spare = before;
  paths.shown = shown;
  paths.since = time;
  return lowest;
}

/** Makes `path` the cheapest continuation of the four paths that can lead to it. Gives its price. */
function reach(path: Path, before: readonly Path[], time: number): number {
  const { levels, heading } = path;
  const behind = levelsAfter(levels, -heading);
  const staying = before[indexOf(levels, heading)]!;
  const onward = before[indexOf(behind, heading)]!;
  const turning = before[indexOf(behind, -heading)]!;
  const jumping = before[indexOf(levelsAfter(levels, 2), heading)]!;

  let from = staying, price = staying.price;
  if (onward.price < price) {
    const paid = onward.price + doublings(onward.gap, time - onward.steppedAt);
    if (paid < price) {
      from = onward;
      price = paid;
    }
  }
  const paid = turning.price + (time - turning.steppedAt > PAUSE ? 0 : TURNING_BACK);
  if (paid < price) {
    from = turning;
    price = paid;
  }
  if (jumping.price + JUMP < price) {
    from = jumping;
    price = jumping.price + JUMP;
  }

  path.steppedAt = from === staying ? from.steppedAt : time;
  path.gap = from === staying ? from.gap : from === turning ? Infinity : time - from.steppedAt;
  path.clk = from.clk << 1 | levels >> 1;
  path.dt = from.dt << 1 | levels & 1;
  return path.price = price;
}

/** The levels of the cheapest path so many phases `ago`, if no edge comes before `time`. */
export function likeliestLevels(paths: Paths, ago: number, time: number): number {
  const clk = priceOfHiding(paths, CLK, time), dt = priceOfHiding(paths, DT, time);
  let levels = 0, lowest = Infinity;
  for (const path of paths.all) {
    const price = path.price + priceOfDropOuts(path, paths.shown, clk, dt);
    if (price >= lowest) continue;
    levels = (path.clk >> ago & 1) << 1 | path.dt >> ago & 1;
    lowest = price;
  }
  return levels;
}

/** `clk` and `dt` are the prices of hiding each line. */
function priceOfDropOuts({ levels }: Path, shown: number, clk: number, dt: number): number {
  const hidden = shown & ~levels;
  return (hidden & bitOf(CLK) ? clk : 0) + (hidden & bitOf(DT) ? dt : 0);
}

/** What a drop-out of this line adds to its price, if it goes on from the last edge until `time`. */
function priceOfHiding({ shown, since, openedAt }: Paths, line: number, time: number): number {
  const opened = openedAt[line]!;
  if (!(shown & bitOf(line)) || time >= opened + LONGEST_DROP_OUT) return Infinity;
  return DROP_OUT * (Math.sqrt((time - opened) / MS) - Math.sqrt((since - opened) / MS));
}
