// The player's loop: it reads MPD's status, asks rules.ts what to do, and sends the command.
// It runs only while a request is waiting or a station is opening, and once when MPD has changed.
import { causeOf, type Warn } from "../../errors.ts";
import { Queue } from "../../queue.ts";
import type { Action } from "../../settings/letters.ts";
import { fieldsOf, type Mpd, MpdRefusal, type MpdStatus } from "../mpd.ts";
import { forget, isWatching, NEW_DIAL, observe, refused, SEEK_ERROR } from "./dial.ts";
import { decide, type Decision, entryOf, stillWanted, type TimedAction } from "./rules.ts";

const MAX_WAITING = 4096;
/** While a station opens, the time between readings grows from the first of these to the second. */
const POLL_MS = { min: 10, max: 200 };
/** MPD's codes for "Bad song index" and "No such song". */
const ENTRY_IS_GONE = [2, 50];
const TOO_LATE =
  "some turns or presses were too old, and were dropped. MPD, the link or this machine was slow";

export interface Clock {
  now(): number;
  /** Resolves after `ms`, or as soon as `interrupt` does. */
  wait(ms: number, interrupt: Promise<void>): Promise<unknown>;
}

type Connection = Pick<Mpd, "name" | "status" | "ask">;

export class PlayerLoop {
  readonly #mpd: Connection;
  readonly #clock: Clock;
  readonly #warn: Warn;
  #dial = NEW_DIAL;
  readonly #queue = new Queue<TimedAction>({ work: () => this.#work(), most: MAX_WAITING });
  /** How long to wait before the next pass. */
  #waitMs = 0;
  #interrupt = Promise.withResolvers<void>();
  /** Set while a caller of `check` waits for the next reading of the status. */
  #check: PromiseWithResolvers<boolean> | undefined;
  #isAbandoned = false;
  /** What MPD said at the last reading. */
  lastStatus: MpdStatus = {};

  constructor(mpd: Connection, clock: Clock, warn: Warn) {
    this.#mpd = mpd;
    this.#clock = clock;
    this.#warn = warn;
  }

  /** Whether MPD was told to play something, and has not yet started it or given up. */
  get isTuning(): boolean {
    return isWatching(this.#dial);
  }

  add(action: Action, madeAt: number): void {
    this.#interrupt.resolve();
    this.#queue.add({ ...action, madeAt, arrivedAt: this.#clock.now() });
  }

  /** Reads MPD's status, and returns whether that worked. */
  check(): Promise<boolean> {
    this.#check ??= Promise.withResolvers();
    this.#wake();
    return this.#check.promise;
  }

  /** MPD has reported a change, so the dial reads its status. */
  notice(): void {
    this.#wake();
  }

  /** No more detents will come, so a waiting one is carried out at once. Resolves when done. */
  async finish(): Promise<void> {
    this.#queue.waiting = this.#queue.waiting.map((request) => ({
      ...request,
      arrivedAt: -Infinity,
    }));
    this.#interrupt.resolve();
    await this.#queue.done();
  }

  /** After this, the loop sends no further command and gives no warning about a failure. */
  abandon(): void {
    this.#isAbandoned = true;
  }

  #wake(): void {
    this.#interrupt.resolve();
    this.#queue.wake();
  }

  async #work(): Promise<void> {
    if (this.#waitMs > 0) await this.#clock.wait(this.#waitMs, this.#interrupt.promise);
    if (this.#isAbandoned) return void (this.#queue.waiting = []);
    this.#interrupt = Promise.withResolvers();
    const waitMs = await this.#pass().catch((error) => this.#recover(error));
    this.#waitMs = this.#isNeeded ? waitMs : 0;
    if (this.#isNeeded) this.#queue.wake();
  }

  /** Whether a user is waiting for the loop. */
  get #isNeeded(): boolean {
    return this.#queue.waiting.length > 0 || this.isTuning || this.#check !== undefined;
  }

  /** Reads the status and sends at most one command. Returns how long to wait before the next. */
  async #pass(): Promise<number> {
    const status = this.lastStatus = await this.#mpd.status();
    const now = this.#clock.now();
    this.#answerCheck(true);
    const { dial, warning } = observe(this.#dial, status, now);
    this.#dial = dial;
    this.#tell(warning);

    const requests = stillWanted(this.#queue.waiting, now);
    if (requests.length < this.#queue.waiting.length) this.#tell(TOO_LATE);
    this.#queue.waiting = [...requests];
    const pollMs = this.isTuning ? pollMsAfter(now - dial.tuning!.tunedAt) : Infinity;

    const decision = await this.#decide(status, requests, now);
    if (this.#isAbandoned) return 0;
    this.#dial = decision.dial ?? dial;
    this.#tell(decision.warning);
    if (decision.command) await this.#send(decision.command);
    this.#queue.waiting.splice(0, decision.used);
    return Math.min(decision.waitMs ?? 0, pollMs);
  }

  async #decide(status: MpdStatus, requests: TimedAction[], now: number): Promise<Decision> {
    const deciding = decide(this.#dial, status, requests, now);
    let step = deciding.next();
    while (!step.done) {
      step = deciding.next(entryOf(fieldsOf(await this.#mpd.ask(`playlistinfo ${step.value}`))));
    }
    return step.value;
  }

  async #send(command: string): Promise<void> {
    try {
      await this.#mpd.ask(command);
    } catch (error) {
      // An entry that cannot be played, or that allows no seek, is no failure of the player.
      if (SEEK_ERROR.test(causeOf(error))) return this.#tell("what is playing allows no seeking");
      if (!causeOf(error).includes("Failed to decode")) throw error;
      if (this.isTuning) this.#dial = refused(this.#dial);
      else this.#warn(causeOf(error));
    }
  }

  /** Returns how long to wait before the next pass. */
  #recover(error: unknown): number {
    // MPD also reports a change as it shuts down. That is no fault until someone needs it.
    if (!this.#isNeeded) return 0;
    this.#dial = forget(this.#dial);
    // Someone edited the queue after the status was read, so decide again on a new status.
    if (error instanceof MpdRefusal && ENTRY_IS_GONE.includes(error.code)) return POLL_MS.max;
    this.#queue.waiting = [];
    this.#answerCheck(false);
    if (!this.#isAbandoned) this.#warn(`cannot work the player: ${causeOf(error)}`);
    return 0;
  }

  #answerCheck(ok: boolean): void {
    this.#check?.resolve(ok);
    this.#check = undefined;
  }

  #tell(warning: string | undefined): void {
    if (warning) this.#warn(`${this.#mpd.name}: ${warning}`);
  }
}

function pollMsAfter(openingMs: number): number {
  return Math.max(POLL_MS.min, Math.min(POLL_MS.max, openingMs / 4));
}
