// A signal over time. A long signal is thinned out, so that its memory use stays limited.

export type Point = readonly [time: number, value: number];

/** There are more columns than the picture has pixels, so that the thinning is invisible. */
const COLUMNS = 1500;

export class Trace {
  readonly #from: number;
  readonly #to: number;
  #points: Point[] = [];

  constructor(from: number, to: number) {
    this.#from = from;
    this.#to = to;
  }

  /** Only the last point before `from` is kept, because it gives the value at the plot's start. */
  add(time: number, value: number): void {
    if (time > this.#to) return;
    if (time <= this.#from) this.#points = [];
    this.#points.push([Math.max(time, this.#from), value]);
    if (this.#points.length > 16 * COLUMNS) this.#points = this.points(time);
  }

  /** Keeps the first, lowest, highest and last point of each column, so that no pulse is lost. */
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
