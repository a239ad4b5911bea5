import type { JsonPacket } from "../core/json_packet.ts";
import type { Packet } from "../core/packet.ts";
import { listenOn, receive } from "../net/receiver.ts";
import { DEFAULT_PORT } from "../net/socket.ts";

/** Options for {@linkcode receivePackets}. */
export interface ReceiveOptions {
  /** The UDP port to listen on. The default is 8001. */
  readonly port?: number;
  /** The local address to listen on, or a multicast group to join. The default is all addresses. */
  readonly hostname?: string;
  /** Ends the iteration and closes the socket. */
  readonly signal?: AbortSignal;
}

/**
 * Yields each packet that arrives, and ignores other datagrams. A packet that came as JSON also has
 * `knob` and `turn`. Needs `--allow-net --unstable-net`.
 *
 * ```ts
 * const signal = AbortSignal.timeout(50);
 * for await (const packet of receivePackets({ hostname: "127.0.0.1", port: 28001, signal })) {
 *   console.log(packet.event, packet.value);
 * }
 * ```
 */
export async function* receivePackets(
  options: ReceiveOptions = {},
): AsyncGenerator<Packet & Partial<JsonPacket>> {
  const socket = await listenOn(options.port ?? DEFAULT_PORT, options.hostname);
  for await (const { packet } of receive(socket, options.signal)) if (packet) yield packet;
}
