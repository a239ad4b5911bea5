// Tells a storm, which comes from a clock signal or a floating pin, from the chatter of a contact.
//
// The number of edges does not tell them apart, because a contact that is pushed slowly over its
// edge makes thousands a second too. But chatter stops when the knob moves on or comes to rest. So
// a line has a storm only if it does one of these things:
//
// 1. It keeps changing, without a pause, through three rests of the other line.
// 2. It is busy for five seconds, or for one second if it has been busy from the very start.
// 3. It ticks evenly, and faster than a contact can.
//
// A pause of the line starts the counts for 1 and 2 again.
import { PAUSE, SECOND } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import { RUN_GAP } from "./moves.ts";

const RESTS_OF_OTHER_LINE = 3;
/**
 * Between two changes of the other line, a healthy line changes once. So if those two are 2 * PAUSE
 * apart, this line must be still for at least PAUSE in between.
 */
const SHORTEST_REST = 2 * PAUSE;
const LONGEST_CHATTER = 5 * SECOND, LONGEST_CHATTER_FROM_START = 1 * SECOND;
const EVEN_TICKS = 500;
/** A spike or two at the start do not make a line busy. */
const SPIKE_CHANGES = 4;

export interface Storm {
  readonly from: number;
  readonly to: number;
  readonly changes: number;
}

export class StormDetector {
  /** The latest storm, which may still be going on. */
  latest: Storm | undefined;
  /** Whether the line began to change as soon as it was watched, and has been busy ever since. */
  isBusySinceStart = true;
  /** The time that the line has spent changing quickly, less the time that it has been still. */
  #busyTime = 0;
  /** When the line became busy, and how often it has changed since. */
  #busySince = NaN;
  #busyChanges = 0;
  #lastPauseEnd = -Infinity;
  #lastChange = -Infinity;
  #restsOfOther = 0;
  #evenTicks = 0;
  #lastHeldFor = 0;

  /**
   * The line changed at `time`, after `heldFor` ns at one level. Returns whether it has a storm.
   */
  add(time: number, heldFor: number, wasOpen: boolean): boolean {
    this.#busyTime = Math.max(0, this.#busyTime + (heldFor <= RUN_GAP ? heldFor : -heldFor));
    if (heldFor > RUN_GAP) this.#afterGap(time, heldFor, wasOpen);
    if (this.#busyChanges++ === 0) this.#busySince = time;
    this.#lastChange = time;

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
    // A spin keeps this line busy too. So each move of the other line takes some busy time off.
    this.#busyTime = Math.max(0, this.#busyTime - RUN_GAP);
    const hasPaused = this.#lastPauseEnd > time - heldFor || time - this.#lastChange >= PAUSE;
    if (heldFor >= SHORTEST_REST && !hasPaused) this.#restsOfOther++;
  }

  #afterGap(time: number, heldFor: number, wasOpen: boolean): void {
    const isPause = heldFor >= PAUSE;
    if (isPause) this.#lastPauseEnd = time;
    // A line with no pull-up is noisy from the start, and quiet only while its contact is closed.
    // That quiet does not end the storm.
    if (this.isBusySinceStart && !wasOpen && this.#busyChanges > SPIKE_CHANGES) return;
    if (isPause) this.#busyTime = this.#restsOfOther = 0;
    if (this.#busyTime > 0) return;
    this.isBusySinceStart = false;
    this.#busyChanges = 0;
  }
}
