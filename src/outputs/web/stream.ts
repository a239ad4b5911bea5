// The stream of server-sent events, and the clients that read it.
import { jsonOf, type JsonPacket } from "../../core/json_packet.ts";
import type { Warn } from "../../errors.ts";

/** Under `listen`, any sender can make up a name. Beyond this, the knob longest silent is forgotten. */
export const MAX_KNOBS = 64;
/** A client is dropped when this much waits for it, beyond what the system's buffers hold. */
const BACKLOG = new ByteLengthQueuingStrategy({ highWaterMark: 256 * 1024 });
/** Only a write shows that a client has vanished, so a comment is sent this often. */
const PROBE_MS = 30_000;
const UTF8 = new TextEncoder();

type Client = ReadableStreamDefaultController<Uint8Array>;

export class EventStream {
  readonly #warn: Warn;
  /** Each client with the timer of its probe. */
  readonly #clients = new Map<Client, ReturnType<typeof setInterval>>();
  /** The knobs stay in the order in which they became known, so that a page's layout is stable. */
  readonly #knobs = new Map<string, { value: number; heardAt: number }>();

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  get clients(): number {
    return this.#clients.size;
  }

  send(event: JsonPacket): void {
    this.#knobs.set(event.knob, { value: event.value, heardAt: performance.now() });
    if (this.#knobs.size > MAX_KNOBS) {
      const [oldest] = [...this.#knobs].sort(([, a], [, b]) => a.heardAt - b.heardAt);
      this.#knobs.delete(oldest![0]);
    }
    if (this.clients === 0) return;
    const message = messageOf(event);
    for (const client of this.#clients.keys()) this.#write(client, message);
  }

  /** A new client's stream. It starts with the position of each knob. */
  join(): ReadableStream<Uint8Array> {
    let client: Client;
    const stream = new ReadableStream<Uint8Array>({
      start: (controller) => void (client = controller),
      cancel: () => this.#forget(client),
    }, BACKLOG);
    this.#clients.set(client!, setInterval(() => this.#write(client, ":\n\n"), PROBE_MS));
    const positions = [...this.#knobs].map(([knob, { value }]) => positionOf(knob, value));
    // `retry` is how soon a browser comes back after a restart, in milliseconds.
    this.#write(client!, `retry: 1000\n\n${positions.map(messageOf).join("")}`);
    return stream;
  }

  /** Ends each client's stream after what is waiting for it. */
  close(): void {
    for (const client of this.#clients.keys()) this.#end(client);
  }

  #write(client: Client, text: string): void {
    if (client.desiredSize! > 0) return client.enqueue(UTF8.encode(text));
    this.#end(client);
    this.#warn("dropped a web client that does not keep up with the events");
  }

  /** `Deno.serve` cannot close one socket, so this only ends the response. */
  #end(client: Client): void {
    this.#forget(client);
    client.close();
  }

  #forget(client: Client): void {
    clearInterval(this.#clients.get(client));
    this.#clients.delete(client);
  }
}

export function positionOf(knob: string, value: number): JsonPacket {
  return { knob, event: "V", value, lapse: 0, turn: 0 };
}

function messageOf(event: JsonPacket): string {
  return `data: ${jsonOf(event)}\n\n`;
}
