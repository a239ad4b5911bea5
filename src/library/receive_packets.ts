import type { Packet } from "../core/packet.ts";
import { listenOn, receive } from "../net/receiver.ts";
import { DEFAULT_PORT } from "../net/socket.ts";

/** Options for {@linkcode receivePackets}. */
export interface ReceiveOptions {
  /** 8001 by default. */
  readonly port?: number;
  /** One address or a multicast group. By default every address. */
  readonly hostname?: string;
  /** Ends the iteration and closes the socket. */
  readonly signal?: AbortSignal;
}

/**
 * The packets that arrive; other datagrams are passed over. Needs `--allow-net --unstable-net`.
 *
 * ```ts
 * const signal = AbortSignal.timeout(50);
 * for await (const packet of receivePackets({ hostname: "127.0.0.1", port: 28001, signal })) {
 *   console.log(packet.event, packet.value);
 * }
 * ```
 */
export async function* receivePackets(options: ReceiveOptions = {}): AsyncGenerator<Packet> {
  const socket = await listenOn(options.port ?? DEFAULT_PORT, options.hostname);
  for await (const { packet } of receive(socket, options.signal)) if (packet) yield packet;
}
