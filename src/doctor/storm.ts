// Tells a storm, which comes from a clock signal or a floating pin, from the chatter of a contact.
//
// The number of edges does not tell them apart, because a contact that is pushed slowly over its
// edge makes thousands a second too. But chatter stops when the knob moves on or comes to rest. So a
// line has a storm only if it does one of these things:
//
// 1. It keeps changing while the other line moves and rests three times.
// 2. It keeps changing for five seconds, or for one second if it has done so from the very start.
// 3. It ticks evenly, and faster than a contact can.
import { PAUSE, SECOND } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import { RUN_GAP } from "./moves.ts";

const RESTS_OF_OTHER_LINE = 3;
const LONGEST_CHATTER = 5 * SECOND, LONGEST_CHATTER_FROM_START = 1 * SECOND;
const EVEN_TICKS = 500;

export interface Storm {
  readonly from: number;
  readonly to: number;
  readonly changes: number;
}

export class StormDetector {
  /** The latest storm, which may still be going on. */
  latest: Storm | undefined;
  /** True until the line first stays still with its contact open, or stays still at the start. */
  isBusySinceStart = true;
  /** The time that the line has spent changing, less the time in which it behaved like a contact. */
  #busyTime = 0;
  #busySince = NaN;
  #busyChanges = 0;
  #runStart = -Infinity;
  #runEnd = -Infinity;
  #restsOfOther = 0;
  #evenTicks = 0;
  #lastHeldFor = 0;

  /** The line changed at `time`, after `heldFor` ns at one level. Returns whether it has a storm. */
  add(time: number, heldFor: number, wasOpen: boolean): boolean {
    if (heldFor <= RUN_GAP) this.#busyTime += heldFor;
    else {
      // A floating pin is still too while a closed contact holds it, so that proves less.
      this.#busyTime = wasOpen ? 0 : Math.max(0, this.#busyTime - heldFor);
      if (wasOpen || this.#busyChanges === 0) this.isBusySinceStart = false;
      if (this.#busyTime === 0) this.#busyChanges = 0;
      if (wasOpen) this.#restsOfOther = 0;
      this.#runStart = time;
    }
    this.#runEnd = time;
    if (this.#busyChanges++ === 0) this.#busySince = time;

    const isEvenTick = heldFor < SPIKE && Math.abs(heldFor - this.#lastHeldFor) < heldFor / 2;
    this.#evenTicks = isEvenTick ? this.#evenTicks + 1 : 0;
    this.#lastHeldFor = heldFor;

    const longestChatter = this.isBusySinceStart ? LONGEST_CHATTER_FROM_START : LONGEST_CHATTER;
    const isStorm = this.#restsOfOther >= RESTS_OF_OTHER_LINE ||
      this.#busyTime >= longestChatter || this.#evenTicks >= EVEN_TICKS;
    if (isStorm) this.latest = { from: this.#busySince, to: time, changes: this.#busyChanges };
    return isStorm;
  }

  /** The encoder's other line changed at `time`, after `heldFor` ns at one level. */
  addOther(time: number, heldFor: number, isMove: boolean): void {
    // A motor can turn an encoder evenly and very fast, but then the two lines take turns.
    this.#evenTicks = 0;
    if (!isMove) return;
    // In a long spin, each move of the other line accounts for one level of this line.
    this.#busyTime = Math.max(0, this.#busyTime - RUN_GAP);
    const wasBusyThroughout = this.#runStart <= time - heldFor && time - this.#runEnd <= RUN_GAP;
    if (heldFor >= PAUSE && wasBusyThroughout) this.#restsOfOther++;
  }
}
