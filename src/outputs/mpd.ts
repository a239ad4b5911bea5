// A client of the Music Player Daemon.
import { causeOf } from "../errors.ts";
import { addressesOf, choose } from "../net/resolve.ts";
import type { Endpoint } from "../net/socket.ts";
import { formatPlace, type MpdPlace } from "../settings/table.ts";
import { within } from "../waiting.ts";

const GIVE_UP_MS = 3000;
/** MPD drops idle clients, and a network can do so in silence. So an idle link is not used again. */
const IDLE_MS = 5000;
const MOST_ANSWER = 65536;
const NO_ANSWER = "it does not answer";

/** The fields of MPD's `status`. */
export type MpdStatus = Readonly<Record<string, string | undefined>>;

/** The command that a click sends, for the player's `toggle` and for the press of a volume knob. */
export function toggleCommand(status: MpdStatus): string {
  return status.state === "play" ? "pause 1" : "play";
}

/** One call at a time. */
export class Mpd {
  readonly name: string;
  readonly #target: MpdPlace;
  #address: string | undefined;
  #socket: Deno.Conn | undefined;
  #answeredAt = 0;

  constructor(target: MpdPlace) {
    this.#target = target;
    this.name = `MPD at ${formatPlace(target)}`;
  }

  /** Connects if it must. */
  async status(): Promise<MpdStatus> {
    if (performance.now() - this.#answeredAt > IDLE_MS) this.close();
    // If MPD has restarted, the old link fails, and a new one is tried.
    let answer = this.#socket ? await this.ask("status").catch(() => "") : "";
    answer ||= await this.#connect().then(() => this.ask("status"));
    return Object.fromEntries([...answer.matchAll(/^(\w+): (.*)/gm)].map((line) => line.slice(1)));
  }

  /** Sends the commands together, on the link that `status` has made, and gives their answers. */
  async ask(...commands: string[]): Promise<string> {
    const answer = await this.#exchange(commands.map((one) => `${one}\n`).join(""), commands.length)
      .catch((error) => this.#fail(error));
    const refusal = answer.match(/^ACK .*?} (.*)/m)?.[1];
    if (refusal === undefined) return answer;
    const remedy = /password|permission/.test(refusal) ? "; use mpd://PASSWORD@HOST" : "";
    this.#fail(refusal + remedy);
  }

  close(): void {
    this.#socket?.close();
    this.#socket = undefined;
  }

  async #connect(): Promise<void> {
    const { at, password } = this.#target;
    const signal = AbortSignal.timeout(GIVE_UP_MS);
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
      return socket;
    } catch (error) {
      // It may have moved. A look-up can be slow, so no change waits for this one.
      if (this.#address) lookUp().catch(() => {});
      throw error;
    }
  }

  /** The last line of each answer starts with OK or ACK. */
  async #exchange(text: string, answers: number): Promise<string> {
    const socket = this.#socket!;
    const request = new TextEncoder().encode(text);
    for (let at = 0; at < request.length;) at += await socket.write(request.subarray(at));
    const bytes = new Uint8Array(4096);
    let answer = "";
    while ((answer.match(/^(OK|ACK).*\n/gm)?.length ?? 0) < answers) {
      const count = await within(GIVE_UP_MS, socket.read(bytes));
      if (!count || answer.length > MOST_ANSWER) throw new Error(NO_ANSWER);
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
