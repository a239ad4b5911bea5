// A signal over time, kept in bounded memory however long it is.

export type Point = readonly [time: number, value: number];

/** More columns than the picture has, so that thinning does not show. */
const COLUMNS = 1500;

export class Trace {
  readonly #from: number;
  readonly #to: number;
  #points: Point[] = [];

  constructor(from: number, to: number) {
    this.#from = from;
    this.#to = to;
  }

  /** Of the points before the window, the last is kept: it is the value at the window's start. */
  add(time: number, value: number): void {
    if (time > this.#to) return;
    if (time <= this.#from) this.#points = [];
    this.#points.push([Math.max(time, this.#from), value]);
    if (this.#points.length > 16 * COLUMNS) this.#points = this.points(time);
  }

  /** In each column up to `end`: the first, lowest, highest and last point. No pulse is lost. */
  points(end: number): Point[] {
    const width = (end - this.#from) / COLUMNS || 1;
    const columns = Map.groupBy(this.#points, ([time]) => Math.floor((time - this.#from) / width));
    return [...columns.values()].flatMap((points) => {
      const lowest = points.reduce((a, b) => b[1] < a[1] ? b : a);
      const highest = points.reduce((a, b) => b[1] > a[1] ? b : a);
      const kept = [points[0], lowest, highest, points.at(-1)];
      return points.filter((point) => kept.includes(point));
    });
  }
}
