// Learns of MPD's changes without polling, through its `idle` command on a connection of its own.
import type { MpdPlace } from "../../settings/table.ts";
import { within } from "../../waiting.ts";
import { Mpd } from "../mpd.ts";

/**
 * The pause before connecting again doubles from the first of these to the second. That is two
 * minutes in all, enough for MPD to start. After that, an idle daemon must not wake any more.
 */
const RETRY_MS = { min: 250, max: 64_000 };

export class Subscription {
  readonly #mpd: Mpd;
  readonly #onChange: () => void;
  readonly #closed = new AbortController();
  #running: Promise<void> | undefined;

  constructor(place: MpdPlace, onChange: () => void) {
    this.#mpd = new Mpd(place);
    this.#onChange = onChange;
  }

  /** Starts to follow MPD, or starts again if MPD was away for too long. */
  start(): void {
    this.#running ??= this.#run().finally(() => this.#running = undefined);
  }

  close(): void {
    this.#closed.abort();
    this.#mpd.close();
  }

  async #run(): Promise<void> {
    const { signal } = this.#closed;
    for (let pauseMs = RETRY_MS.min; !signal.aborted; pauseMs *= 2) {
      try {
        await this.#mpd.status();
        while (!signal.aborted) {
          this.#onChange();
          await this.#mpd.changed();
          pauseMs = RETRY_MS.min;
        }
      } catch {
        // The loop reports a failure when a user needs MPD.
        if (pauseMs > RETRY_MS.max) break;
        await within(pauseMs, new Promise(() => {}), signal);
      }
    }
    this.#mpd.close();
  }
}
