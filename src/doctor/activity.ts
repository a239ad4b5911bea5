// What each line has done, in a few numbers. The daemon updates them at each edge, so this is cheap.
import { CLK, DT, type Edge, type Level, SW } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { MoveCounter } from "./moves.ts";
import { type Storm, StormDetector } from "./storm.ts";

/** The level that a line has while its contact is open. */
export function openLevelOf(line: number, { bias, swActiveHigh }: Wiring): Level {
  const closesHigh = line === SW ? swActiveHigh : bias === "pull-down";
  return closesHigh ? 0 : 1;
}

/** The activity of CLK, DT and SW. */
export function activityOfLines(wiring: Wiring): readonly Activity[] {
  const [clk, dt, sw] = [CLK, DT, SW].map((line) => new Activity(openLevelOf(line, wiring)));
  clk!.other = dt;
  dt!.other = clk;
  return [clk!, dt!, sw!];
}

export class Activity {
  /** The encoder's other line. The button has none. */
  other: Activity | undefined;
  level: Level | undefined;
  changes = 0;
  changedAt = -Infinity;
  readonly #openLevel: Level;
  readonly #moves = new MoveCounter();
  readonly #storms = new StormDetector();
  #startedAt = NaN;
  /** The changes that were not part of a spike. */
  #lastingChanges = 0;
  /** The other line's count before this line last changed, in case that change was a spike. */
  #otherMovesBefore: number | undefined;

  constructor(openLevel: Level) {
    this.#openLevel = openLevel;
  }

  /** Whether the line has ever changed, apart from spikes. */
  get hasMoved(): boolean {
    return this.#lastingChanges > 0;
  }

  /** How often the line has moved since the other line last changed. */
  get movesAlone(): number {
    // Hum looks like a steady spin in the second that it takes to be sure of a storm.
    return this.#storms.isBusySinceStart && this.#moves.isHumming ? 0 : this.#moves.count;
  }

  get storm(): Storm | undefined {
    return this.#storms.latest;
  }

  add({ time, level }: Edge): void {
    const before = this.level;
    if (level === null || level === before) return;
    this.level = level;
    if (before === undefined) {
      this.#startedAt = time;
      return;
    }
    const heldFor = time - this.changedAt;
    const isMove = this.#moves.add(time, before, heldFor);
    // Before its first change, a line is known to have been still only since the start.
    const seenFor = Math.min(heldFor, time - this.#startedAt);
    if (this.#storms.add(time, seenFor, before === this.#openLevel)) this.#moves.restartAt(0);
    this.changes++;
    this.changedAt = time;
    if (this.other) this.#tellOther(this.other, seenFor, isMove);
  }

  /** A change shows that this line works, so the other line's moves alone count from 0 again. */
  #tellOther(other: Activity, heldFor: number, isMove: boolean): void {
    other.#storms.addOther(this.changedAt, heldFor, isMove);
    if (heldFor < SPIKE && this.#otherMovesBefore !== undefined) {
      // The last change was only a spike, which a loose wire can pick up too. So it is undone.
      other.#moves.restartAt(this.#otherMovesBefore);
      this.#otherMovesBefore = undefined;
      this.#lastingChanges--;
    } else {
      this.#otherMovesBefore = other.#moves.count;
      other.#moves.restartAt(0);
      this.#lastingChanges++;
    }
  }
}
