// A queue for work that is slower than the knob. Adding never waits, and one worker empties it.

export interface Worker<Item> {
  /** Takes some items from `waiting`. It is called for as long as any wait, and must not throw. */
  work(): Promise<unknown>;
  /** Beyond this many waiting items, the oldest is dropped and `onDrop` is called. */
  readonly most: number;
  onDrop?(): void;
  /** One item that does the job of two neighbours, if there is such an item. */
  merge?(before: Item, next: Item): Item | undefined;
}

export class Queue<Item> {
  /** The oldest is first. */
  waiting: Item[] = [];
  readonly #worker: Worker<Item>;
  #working: Promise<void> | undefined;
  #isWoken = false;

  constructor(worker: Worker<Item>) {
    this.#worker = worker;
  }

  add(item: Item): void {
    const before = this.waiting.at(-1);
    const merged = before && this.#worker.merge?.(before, item);
    if (merged) this.waiting.pop();
    if (this.waiting.push(merged ?? item) > this.#worker.most) {
      this.waiting.shift();
      this.#worker.onDrop?.();
    }
    this.#working ??= this.#work();
  }

  /** Has the worker run once more, even if nothing is waiting. */
  wake(): void {
    this.#isWoken = true;
    this.#working ??= this.#work();
  }

  /** Resolves when the worker has nothing left to do. */
  async done(): Promise<void> {
    await this.#working;
  }

  async #work(): Promise<void> {
    do {
      this.#isWoken = false;
      await this.#worker.work();
    } while (this.waiting.length > 0 || this.#isWoken);
    this.#working = undefined;
  }
}
