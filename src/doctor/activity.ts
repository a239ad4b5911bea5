// What each line has done, in a few numbers. The daemon keeps these too, so they must be cheap.
import { type Edge, type Level, MS } from "../core/edge.ts";

/** Changes with no longer gap than this are one run. The hum of the mains has gaps of 10 ms. */
const RUN_GAP = 25 * MS;
/** Changes that are closer together than this are bounce, and count as one move. */
const MOVE_GAP = 1 * MS;
/** A run is long from this many changes on, if it also outlasts any bounce. */
const LONG_RUN = 100, LONGEST_BOUNCE = 20 * MS;

/** Changes of one line that came with no pause. */
export interface Run {
  from: number;
  to: number;
  changes: number;
  /** How often the other line of the encoder changed meanwhile. */
  others: number;
}

export class Activity {
  level: Level | undefined;
  changes = 0;
  changedAt = -Infinity;
  /** How often it has moved since the other line of the encoder last changed. */
  movesAlone = 0;
  /** The last run that was long. */
  longRun: Run | undefined;
  readonly #run: Run = { from: 0, to: -Infinity, changes: 0, others: 0 };

  /** `other` is the encoder's other line, if this is one of the two. Gives whether it changed. */
  note({ time, level }: Edge, other?: Activity): boolean {
    const before = this.level;
    this.level = level ?? before;
    if (before === undefined || this.level === before) return false;
    const run = this.#run;
    if (time - run.to > RUN_GAP) [run.from, run.changes, run.others] = [time, 0, 0];
    run.to = time;
    if (++run.changes >= LONG_RUN && time - run.from > LONGEST_BOUNCE) {
      Object.assign(this.longRun ??= { ...run }, run);
    }
    if (time - this.changedAt >= MOVE_GAP) this.movesAlone++;
    this.changes++;
    this.changedAt = time;
    if (other) {
      other.movesAlone = 0;
      other.#run.others++;
    }
    return true;
  }
}
