// Counts how often a line has really moved, as opposed to how often its level has changed.
//
// A contact that is pushed slowly over its edge can change level hundreds of times, and that is one
// move. A quick spin has no pause in it either, but there the line holds each level in turn.
//
//     ‾‾‾‾‾‾‾|_|‾|______________   bounce: 1 move
//     ‾‾‾‾‾|_|‾||__|‾‾|||_|‾|___   chatter that ends at the other level: 1 move
//     ‾‾‾‾‾|_|‾||__|‾‾|||_|‾‾‾‾‾   chatter that ends where it began: 2 moves
//     ‾‾‾‾|____|‾‾‾‾|____|‾‾‾‾‾‾   a spin: 4 moves
import { BOUNCE, type Level, MS, SECOND } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";

/**
 * A longer gap between two changes ends a run of changes. Chatter and mains hum have shorter gaps.
 */
export const RUN_GAP = 25 * MS;
/** A level counts as held if it lasts this long. */
const SHORTEST_HOLD = 2 * BOUNCE;
const MAINS_HERTZ = [50, 60];

export class MoveCounter {
  /** The moves of the runs that have ended. */
  #earlierMoves = 0;
  /** The moves of the current run, if it turns out not to be chatter. */
  #runMoves = 0;
  #runChatters = false;
  /** The last level that was held, and when the line left it. */
  #heldLevel: Level | undefined;
  #heldUntil = NaN;
  /** When the line last moved away from each level, and how long its last whole cycle took. */
  readonly #leftAt = [NaN, NaN];
  #period = NaN;

  get count(): number {
    if (!this.#runChatters || this.#runMoves === 0) return this.#earlierMoves + this.#runMoves;
    return this.#earlierMoves + (this.#runMoves % 2 === 1 ? 1 : 2);
  }

  /** Whether the line moves at the frequency of the mains, to within 5%. */
  get isHumming(): boolean {
    return MAINS_HERTZ.some((hertz) => Math.abs(this.#period / SECOND * hertz - 1) < 0.05);
  }

  /** The line left `level` at `time`, after `heldFor` ns there. Returns whether that is a move. */
  add(time: number, level: Level, heldFor: number): boolean {
    if (heldFor < SHORTEST_HOLD) return false;
    const isMove = level !== this.#heldLevel;
    if (heldFor > RUN_GAP) {
      this.restartAt(this.count);
      this.#runChatters = false;
    } else {
      // It is chatter if changing level took longer than a bounce, or if a level was interrupted
      // for longer than a spike.
      const unsteadyFor = time - heldFor - this.#heldUntil;
      this.#runChatters ||= unsteadyFor > (isMove ? BOUNCE : SPIKE);
    }
    this.#heldLevel = level;
    this.#heldUntil = time;
    if (!isMove) return false;
    this.#runMoves++;
    this.#period = time - this.#leftAt[level]!;
    this.#leftAt[level] = time;
    return true;
  }

  restartAt(count: number): void {
    this.#earlierMoves = count;
    this.#runMoves = 0;
  }
}
