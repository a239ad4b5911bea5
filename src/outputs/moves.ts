// What the hand did, while it waits for something that must be read before it can be changed.
import { within } from "../waiting.ts";

/**
 * A hand that hears no change goes on turning, so a late change would be a leap. This is a little
 * under half a second, which leaves time to send it.
 */
export const MOST_AGE_MS = 450;
const MOST_WAITING = 4096;

export type Aged<Move> = Move & { readonly ageMs: number };

export class Moves<Move> {
  readonly #work: () => Promise<void>;
  readonly #onError: (error: unknown) => void;
  #waiting: [move: Move, madeAt: number][] = [];
  #working: Promise<boolean> | undefined;
  #failed = false;

  /** `work` reads, and only then calls `take`. It runs again for as long as moves wait. */
  constructor(work: () => Promise<void>, onError: (error: unknown) => void) {
    this.#work = work;
    this.#onError = onError;
  }

  /** `madeAt` is on the clock of `performance.now`. */
  add(move: Move, madeAt: number): void {
    if (this.#waiting.push([move, madeAt]) > MOST_WAITING) this.#waiting.shift();
    this.look();
  }

  /** Runs `work` once, even if no move is waiting. Gives whether that succeeded in time. */
  look(): Promise<boolean> {
    return this.#working ??= this.#workOff();
  }

  /** Empties the queue. Moves older than `MOST_AGE_MS` are dropped, with a warning. */
  take(): Aged<Move>[] {
    const now = performance.now();
    const moves = this.#waiting.splice(0).map(([move, at]) => ({ ...move, ageMs: now - at }));
    const recent = moves.filter(({ ageMs }) => ageMs <= MOST_AGE_MS);
    if (recent.length < moves.length) {
      this.#fail(
        new Error("it answers too slowly, or the knob was read late, so moves were dropped"),
      );
    }
    return recent;
  }

  /** Puts moves that were just taken at the front again, with their ages. */
  putBack(moves: readonly Aged<Move>[]): void {
    const now = performance.now();
    this.#waiting.unshift(...moves.map((move): [Move, number] => [move, now - move.ageMs]));
  }

  async close(hurry: AbortSignal): Promise<void> {
    await within(Infinity, Promise.resolve(this.#working), hurry);
    this.#waiting = [];
  }

  async #workOff(): Promise<boolean> {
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
