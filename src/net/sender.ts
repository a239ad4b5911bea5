// Sends packets to one listener, in order, and never makes its caller wait. Each listener has its
// own sender and socket, so that an unreachable listener does not delay the others.
import { type Packet, PACKET_BYTES, writePacket } from "../core/packet.ts";
import { causeOf, type Warn } from "../errors.ts";
import { Queue } from "../queue.ts";
import { sleep, within } from "../waiting.ts";
import { addressesOf, choose } from "./resolve.ts";
import { type Endpoint, formatEndpoint, socketFor } from "./socket.ts";

/** Beyond this many waiting packets, the oldest is dropped. The newest has the position anyway. */
export const MAX_WAITING = 4096;
/** An address older than this is looked up again when the knob next moves. */
const FRESH_MS = 1000;
const RETRY_MS = 200;

interface Destination {
  readonly socket: Deno.DatagramConn;
  readonly to: Deno.NetAddr;
}

export class Sender {
  readonly #listener: Endpoint;
  readonly #warn: Warn;
  readonly #addressesOf: typeof addressesOf;
  readonly #clockMs: () => number;
  #destination?: Destination;
  /** Packets are sent one at a time, so they share a buffer. That is quicker than allocating. */
  readonly #bytes = new Uint8Array(PACKET_BYTES);
  readonly #view = new DataView(this.#bytes.buffer);
  readonly #queue = new Queue<Packet | Uint8Array>({
    work: () => this.#destination ? this.#sendOne(this.#destination) : this.#waitForAddress(),
    most: MAX_WAITING,
    onDrop: () => this.#fail("too many are waiting"),
  });
  #looking?: Promise<void>;
  #lookedAt = -Infinity;
  #closed = false;
  /** False after a failure, until a packet is sent or the name resolves to a new address. */
  isWorking = true;

  constructor(
    listener: Endpoint,
    warn: Warn,
    resolver: typeof addressesOf = addressesOf,
    clockMs: () => number = () => performance.now(),
  ) {
    this.#listener = listener;
    this.#warn = warn;
    this.#addressesOf = resolver;
    this.#clockMs = clockMs;
    this.refresh();
  }

  /** A `Packet` is sent as its 9 bytes. Other bytes are sent as they are. */
  send(packet: Packet | Uint8Array): void {
    this.#queue.add(packet);
  }

  /**
   * Looks the name up again if it is stale. Call it when the knob moves, so that no timer is
   * needed.
   */
  refresh(): void {
    if (this.#clockMs() - this.#lookedAt > FRESH_MS) this.#lookUp();
  }

  /** For `status`. After a failure it looks the name up again, because it may resolve by now. */
  async check(): Promise<boolean> {
    if (!this.isWorking) await this.#lookUp();
    return this.isWorking;
  }

  /** Waits up to `ms`, or until `hurry` aborts, for the waiting packets to be sent. Then closes. */
  async close(ms: number, hurry?: AbortSignal): Promise<void> {
    await within(ms, this.#queue.done(), hurry);
    if (this.#queue.waiting.length > 0) this.#fail("they were still waiting at shutdown");
    this.#closed = true;
    this.#queue.waiting = [];
    this.#destination?.socket.close();
  }

  async #waitForAddress(): Promise<void> {
    await this.#lookUp();
    if (this.#destination) return;
    // A click delivered minutes late would do more harm than a lost one.
    this.#queue.waiting = [];
    await sleep(RETRY_MS);
  }

  async #sendOne({ socket, to }: Destination): Promise<void> {
    const packet = this.#queue.waiting.shift()!;
    const isBytes = packet instanceof Uint8Array;
    if (!isBytes) writePacket(packet, this.#view);
    try {
      await socket.send(isBytes ? packet : this.#bytes, to);
      this.isWorking = true;
    } catch (error) {
      this.#fail(causeOf(error));
    }
  }

  #lookUp(): Promise<void> {
    this.#lookedAt = this.#clockMs();
    return this.#looking ??= this.#addressesOf(this.#listener.hostname)
      .then((addresses) => this.#useAddress(choose(addresses, this.#destination?.to.hostname)))
      .catch((error) => {
        // If the resolver fails, the last known address stays in use.
        if (this.#destination) return;
        this.#fail(error.syscall ? `its name does not resolve (${error.code})` : causeOf(error));
      })
      .finally(() => this.#looking = undefined);
  }

  #useAddress(hostname: string): void {
    if (this.#closed || hostname === this.#destination?.to.hostname) return;
    const socket = socketFor(hostname);
    this.#destination?.socket.close();
    this.isWorking = true;
    this.#destination = { socket, to: { transport: "udp", hostname, port: this.#listener.port } };
  }

  #fail(cause: string): void {
    if (this.#closed) return;
    this.isWorking = false;
    this.#warn(`packets to ${formatEndpoint(this.#listener)} are being dropped: ${cause}`);
  }
}
