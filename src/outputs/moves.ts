// A queue of turns and presses for an output that must read its device before it can change it.
// Unlike a Backlog, it drops what has waited too long.
import { within } from "../waiting.ts";

/**
 * Moves older than this are dropped. A user who hears no change keeps turning, so applying those
 * turns late would make the volume jump. It is just under half a second, to leave time for the
 * write.
 */
export const MAX_AGE_MS = 450;
const MAX_WAITING = 4096;
const DROPPED =
  "some turns or presses were too old, and were dropped. The sound card, MPD, the link or this machine was slow";

export class Moves<Move> {
  readonly #work: () => Promise<void>;
  readonly #onError: (error: unknown) => void;
  readonly #now: () => number;
  #waiting: [move: Move, madeAt: number][] = [];
  #working: Promise<boolean> | undefined;
  #failed = false;

  /**
   * `work` must read its device first and then call `take`, so that a slow read counts towards the
   * age of the moves. It is called again for as long as moves are waiting.
   */
  constructor(
    work: () => Promise<void>,
    onError: (error: unknown) => void,
    now = () => performance.now(),
  ) {
    this.#work = work;
    this.#onError = onError;
    this.#now = now;
  }

  /** `madeAt` is when the user made the move, on the clock `now`. */
  add(move: Move, madeAt: number): void {
    if (this.#waiting.push([move, madeAt]) > MAX_WAITING) this.#waiting.shift();
    this.look();
  }

  /** Runs `work` even if no move is waiting. True if it succeeded and no move was dropped. */
  look(): Promise<boolean> {
    return this.#working ??= this.#workUntilEmpty();
  }

  /** Empties the queue. Moves older than `MAX_AGE_MS` are dropped, with a warning. */
  take(): Move[] {
    const now = this.#now();
    const moves = this.#waiting.splice(0);
    const recent = moves.filter(([, madeAt]) => now - madeAt <= MAX_AGE_MS);
    if (recent.length < moves.length) this.#fail(new Error(DROPPED));
    return recent.map(([move]) => move);
  }

  /** Waits until the queue is empty, or until `hurry` aborts. */
  async close(hurry: AbortSignal): Promise<void> {
    await within(Infinity, Promise.resolve(this.#working), hurry);
    this.#waiting = [];
  }

  async #workUntilEmpty(): Promise<boolean> {
    do {
      this.#failed = false;
      await this.#work().catch((error) => {
        this.#waiting = [];
        this.#fail(error);
      });
    } while (this.#waiting.length > 0);
    this.#working = undefined;
    return !this.#failed;
  }

  #fail(error: unknown): void {
    this.#failed = true;
    this.#onError(error);
  }
}
