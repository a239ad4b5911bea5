// A client for the Music Player Daemon (MPD), and for Mopidy, which speaks the same protocol.
import { causeOf } from "../errors.ts";
import { addressesOf, choose } from "../net/resolve.ts";
import type { Endpoint } from "../net/socket.ts";
import { formatPlace, type MpdPlace } from "../settings/table.ts";
import { within } from "../waiting.ts";

const DEFAULT_TIMEOUT_MS = 3000;
/** MPD and routers drop idle connections without notice, so reconnect after this long. */
const IDLE_MS = 5000;
const MAX_ANSWER_LENGTH = 65536;
const NO_ANSWER = "it does not answer";

/** One field of an answer, such as `state: play`. */
const FIELD = /^(\w+): (.*)/gm;
/** The line that ends an answer: `OK`, or `ACK` with an error. */
const LAST_LINE = /^(OK|ACK).*\n/gm;
/** An error with its code and reason, such as `ACK [50@0] {playid} No such song`. */
const ERROR_LINE = /^ACK \[(\d+).*?} (.*)/m;
/** A URL and all text after it, as in `Failed to decode http://radio/live?key=secret; ...`. */
const FROM_URL_ON = /\S+:\/\/.*/;

/** The fields of MPD's `status`. */
export type MpdStatus = Readonly<Record<string, string | undefined>>;

/** MPD answered a command with an error. */
export class MpdRefusal extends Error {
  constructor(message: string, readonly code: number) {
    super(message);
  }
}

export function fieldsOf(answer: string): MpdStatus {
  return Object.fromEntries([...answer.matchAll(FIELD)].map((line) => line.slice(1)));
}

/** The length in seconds that a status or an entry of the queue gives, or 0 if it gives none. */
export function lengthOf({ duration, time, Time }: MpdStatus): number {
  // Mopidy has no `duration`. Its status has `time: ELAPSED:LENGTH`, and its entries have `Time`.
  return Number(duration ?? time?.split(":")[1] ?? Time ?? 0);
}

/**
 * The `play` command, joined to a `stop` before it. If MPD is playing or paused, `play` blocks all
 * its clients until the new stream answers, which may be never. If MPD is stopped, it opens the
 * stream in the background.
 */
export function afterStop(play: string): string {
  return ["command_list_begin", "stop", play, "command_list_end"].join("\n");
}

/** A connection to MPD. Wait for each call to finish before making the next. */
export class Mpd {
  readonly name: string;
  readonly #target: MpdPlace;
  readonly #timeoutMs: number;
  #address: string | undefined;
  #socket: Deno.Conn | undefined;
  #answeredAt = 0;

  constructor(target: MpdPlace, timeoutMs = DEFAULT_TIMEOUT_MS) {
    this.#target = target;
    this.#timeoutMs = timeoutMs;
    this.name = `MPD at ${formatPlace(target)}`;
  }

  /** Reads the status, and connects first if necessary. */
  async status(): Promise<MpdStatus> {
    if (performance.now() - this.#answeredAt > IDLE_MS) this.close();
    // If MPD has restarted, the old connection fails, so try a new one.
    let answer = this.#socket ? await this.ask("status").catch(() => "") : "";
    answer ||= await this.#connect().then(() => this.ask("status"));
    return fieldsOf(answer);
  }

  /** Sends the commands together and returns their answers. Call `status` first, to connect. */
  async ask(...commands: string[]): Promise<string> {
    const answer = await this.#exchange(commands.map((one) => `${one}\n`).join(""), commands.length)
      .catch((error) => this.#fail(error));
    const [, code, fullReason] = answer.match(ERROR_LINE) ?? [];
    if (fullReason === undefined) return answer;
    this.close();
    // Any part of a stream's URL can hold a password or a token.
    const reason = fullReason.replace(FROM_URL_ON, "a stream");
    const remedy = /password|permission/.test(reason)
      ? "; check the password, which the settings give as mpd://PASSWORD@HOST"
      : "";
    throw new MpdRefusal(`${this.name}: ${reason}${remedy}`, Number(code));
  }

  /** Waits, with no time limit, until MPD reports a change. Call `status` first, to connect. */
  async changed(): Promise<void> {
    const answer = await this.#exchange("idle player options playlist\n", 1, Infinity)
      .catch((error) => this.#fail(error));
    if (ERROR_LINE.test(answer)) this.#fail("it does not report its changes");
  }

  close(): void {
    this.#socket?.close();
    this.#socket = undefined;
  }

  async #connect(): Promise<void> {
    const { at, password } = this.#target;
    const signal = AbortSignal.timeout(this.#timeoutMs);
    try {
      this.#socket = typeof at === "string"
        ? await Deno.connect({ transport: "unix", path: at })
        : await this.#connectTo(at, signal);
      await this.#exchange("", 1);
    } catch (error) {
      this.#fail(signal.aborted ? NO_ANSWER : error);
    }
    if (password) await this.ask(`password "${password.replace(/["\\]/g, "\\$&")}"`);
  }

  async #connectTo({ hostname, port }: Endpoint, signal: AbortSignal): Promise<Deno.Conn> {
    const lookUp = async () => this.#address = choose(await addressesOf(hostname));
    try {
      const socket = await Deno.connect({
        hostname: this.#address ?? await lookUp(),
        port,
        signal,
      });
      socket.setNoDelay();
      // Without this, `changed` would wait for ever on a host that has lost its power.
      socket.setKeepAlive(true);
      return socket;
    } catch (error) {
      // MPD's address may have changed. A DNS lookup can be slow, so do it in the background.
      if (this.#address) lookUp().catch(() => {});
      throw error;
    }
  }

  /** Sends the text, and reads until that many answers are complete. */
  async #exchange(text: string, answers: number, timeoutMs = this.#timeoutMs): Promise<string> {
    const socket = this.#socket!;
    const request = new TextEncoder().encode(text);
    for (let at = 0; at < request.length;) at += await socket.write(request.subarray(at));
    const bytes = new Uint8Array(4096);
    let answer = "";
    while ((answer.match(LAST_LINE)?.length ?? 0) < answers) {
      const count = await within(timeoutMs, socket.read(bytes));
      if (!count || answer.length > MAX_ANSWER_LENGTH) throw new Error(NO_ANSWER);
      answer += new TextDecoder().decode(bytes.subarray(0, count));
    }
    this.#answeredAt = performance.now();
    return answer;
  }

  #fail(error: unknown): never {
    this.close();
    throw new Error(`${this.name}: ${causeOf(error)}`);
  }
}
