// A queue of events for an output that is slower than the knob, and takes one event at a time.
import type { Packet } from "../core/packet.ts";
import { directionOf } from "../core/position.ts";

/** An event with its turn. A merged event has the last turn's packet, and the sum of the turns. */
export interface Pending extends Packet {
  readonly turn: number;
}

/** The output that takes the events. */
export interface Taker {
  /** The maximum length of the queue. Beyond it, the oldest event is dropped and `onDrop` is called. */
  readonly most: number;
  onDrop(): void;
  /** Whether to merge a turn with the turn just before it in the queue. The default is yes. */
  merges?(before: Pending, next: Pending): boolean;
  /** What to wait for before `next` is taken, if anything. Later turns can still merge with it. */
  delay?(next: Pending): Promise<unknown> | undefined;
  /** Must not throw. */
  take(event: Pending): Promise<void> | void;
}

export class Backlog {
  readonly #taker: Taker;
  #waiting: Pending[] = [];
  #working: Promise<void> | undefined;

  constructor(taker: Taker) {
    this.#taker = taker;
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  add({ event, value, lapse }: Packet, turn: number): void {
    const next = { event, value, lapse, turn };
    const before = this.#waiting.at(-1);
    const areTurns = before && directionOf(before.event) !== 0 && directionOf(event) !== 0;
    if (areTurns && (this.#taker.merges?.(before, next) ?? true)) {
      next.turn += this.#waiting.pop()!.turn;
    }
    if (this.#waiting.push(next) > this.#taker.most) {
      this.#waiting.shift();
      this.#taker.onDrop();
    }
    this.#working ??= this.#work();
  }

  /** Drops all waiting events. */
  clear(): void {
    this.#waiting = [];
  }

  /** Resolves when every event has been taken. */
  async done(): Promise<void> {
    await this.#working;
  }

  async #work(): Promise<void> {
    while (!this.isEmpty) {
      const delay = this.#taker.delay?.(this.#waiting[0]!);
      if (delay) await delay;
      const next = this.#waiting.shift();
      if (next) await this.#taker.take(next);
    }
    this.#working = undefined;
  }
}
