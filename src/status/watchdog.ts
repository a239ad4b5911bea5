// Notices when the daemon's loop is stuck, for `status --health`.
//
// If the loop blocks the whole thread, the status socket does not answer, and the client sees that.
// The only other way to get stuck is to wait for ever for a reader of standard output.

const STUCK_MS = 5000;

export class Watchdog {
  readonly #clock: () => number;
  #waitingSince: number | undefined;

  constructor(clock: () => number = () => performance.now()) {
    this.#clock = clock;
  }

  get isStuck(): boolean {
    return this.#waitingSince !== undefined && this.#clock() - this.#waitingSince > STUCK_MS;
  }

  /** Times what the loop is about to wait for, and passes it on. */
  watch(waiting: void | Promise<void>): void | Promise<void> {
    if (!waiting) return;
    this.#waitingSince = this.#clock();
    return waiting.finally(() => this.#waitingSince = undefined);
  }
}
