// What each line has done, in a few numbers. The daemon updates them at each edge, so this is
// cheap.
import { CLK, DT, type Edge, type Level, MS, SW } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { MoveCounter } from "./moves.ts";
import { type Storm, StormDetector } from "./storm.ts";

/** A nudge that reaches no detent can move one line twice, just as a detent does. */
export const MOVES_OF_A_NUDGE = 2;
/** Pressing a knob often nudges it. A move this close to a press or release is not counted. */
const NEAR_A_PRESS = 500 * MS;
/** If a line moves this often while the other stays still, keep that as a sign of a loose wire. */
const MOVES_OF_A_LOOSE_WIRE = 4 * MOVES_OF_A_NUDGE;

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
  sw!.encoder = [clk!, dt!];
  return [clk!, dt!, sw!];
}

export class Activity {
  /** The encoder's other line. The button has none. */
  other: Activity | undefined;
  /** For the button, these are CLK and DT. */
  encoder: readonly Activity[] = [];
  /** The latest long run in which only this line moved, and when the other line ended it. */
  lastSolo: { readonly moves: number; readonly at: number } | undefined;
  level: Level | undefined;
  changes = 0;
  changedAt = -Infinity;
  /** How long the contact was last closed, bounce aside. */
  closedFor = 0;
  readonly #openLevel: Level;
  readonly #moves = new MoveCounter();
  readonly #storms = new StormDetector();
  #startedAt = NaN;
  #movesNearPresses = 0;
  #buttonReleasedAt = -Infinity;
  /** The changes that were not part of a spike. */
  #lastingChanges = 0;
  /** The other line's count before this line last changed, in case that change was a spike. */
  #otherMovesBefore: number | undefined;

  constructor(openLevel: Level) {
    this.#openLevel = openLevel;
  }

  /** Whether the line has ever changed, apart from spikes. For SW, that takes a whole press. */
  get hasMoved(): boolean {
    return this.other ? this.#lastingChanges > 0 : this.closedFor > 0;
  }

  /** How often the line has moved since the other line last changed. */
  get movesAlone(): number {
    // A storm takes a second to detect. Until then, mains hum would count as moves, and the other
    // line would seem dead.
    if (this.#storms.isBusySinceStart && this.#moves.isHumming) return 0;
    return this.#moves.count;
  }

  /** The same, without the nudges that came with a press. */
  get movesAloneUnpressed(): number {
    return Math.max(0, this.movesAlone - this.#movesNearPresses);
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
    if (!isMove) return;
    if (time - this.#buttonReleasedAt < NEAR_A_PRESS) this.#movesNearPresses++;
    // Only a release shows that the button was really pressed, and did not just have a spike.
    if (level !== this.#openLevel) return;
    this.closedFor = heldFor;
    for (const line of this.encoder) line.#afterPress(time, heldFor);
  }

  /** The button was released at `time`. Discounts a nudge during that press, or just before it. */
  #afterPress(time: number, heldFor: number): void {
    this.#buttonReleasedAt = time;
    if (this.changedAt < time - heldFor - NEAR_A_PRESS) return;
    this.#movesNearPresses += Math.min(this.movesAloneUnpressed, MOVES_OF_A_NUDGE);
  }

  /** A change shows that this line works, so the other line's `movesAlone` starts again at 0. */
  #tellOther(other: Activity, heldFor: number, isMove: boolean): void {
    other.#storms.addOther(this.changedAt, heldFor, isMove);
    if (heldFor < SPIKE && this.#otherMovesBefore !== undefined) {
      // The last change was only a spike, which a loose wire can pick up too. So it is undone.
      other.#moves.restartAt(this.#otherMovesBefore);
      this.#otherMovesBefore = undefined;
      this.#lastingChanges--;
    } else {
      this.#otherMovesBefore = Math.max(0, other.#moves.count - other.#movesNearPresses);
      const moves = other.movesAloneUnpressed;
      if (moves >= MOVES_OF_A_LOOSE_WIRE) other.lastSolo = { moves, at: this.changedAt };
      other.#moves.restartAt(0);
      other.#movesNearPresses = 0;
      this.#lastingChanges++;
    }
  }
}
