// A listener as the original's users wrote it. It shares no code with the daemon's packets.
import { createSocket } from "node:dgram";
import { monotonic } from "../src/system/libc.ts";

export interface Heard {
  readonly event: string;
  readonly value: number;
  readonly lapse: number;
  /** The monotonic clock when it was read. */
  readonly at: number;
}

export class Listener {
  readonly heard: Heard[] = [];
  readonly socket: ReturnType<typeof createSocket>;
  port = 0;
  #open = true;

  private constructor(address: string) {
    const type = address.includes(":") ? "udp6" : "udp4";
    this.socket = createSocket(type);
    this.socket.on("message", (message) => {
      const valid = message.length === 9;
      this.heard.push({
        event: valid ? message.toString("latin1", 0, 1) : `${message.length} bytes`,
        value: valid ? message.readInt32BE(1) : NaN,
        lapse: valid ? message.readInt32BE(5) : NaN,
        at: monotonic(),
      });
    });
  }

  static async open(address = "0.0.0.0", port = 0): Promise<Listener> {
    const listener = new Listener(address);
    await new Promise<void>((resolve, reject) =>
      listener.socket.once("error", reject).bind(port, address, resolve)
    );
    listener.port = listener.socket.address().port;
    return listener;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#open) return;
    this.#open = false;
    await new Promise<void>((done) => this.socket.close(done));
  }
}
