import { decodePacket, type Packet, PACKET_BYTES } from "../core/packet.ts";
import { causeOf, DeviceError } from "../errors.ts";
import { bind } from "./socket.ts";

/** In a flood the socket always has data. After so many datagrams, other work gets its turn. */
const TURN = 32;

export interface Received {
  /** `undefined` for a datagram of any other shape. */
  readonly packet: Packet | undefined;
  readonly from: Deno.NetAddr;
}

/** Listens on one address, in a multicast group, or by default on all of IPv4 and IPv6. */
export async function listenOn(port: number, address?: string): Promise<Deno.DatagramConn> {
  if (address === undefined) {
    try {
      return bind({ hostname: "::", port });
    } catch {
      return bind({ hostname: "0.0.0.0", port });
    }
  }
  const ipv4Group = /^2(2[4-9]|3\d)(\.\d+){3}$/.test(address);
  if (!ipv4Group && !/^ff..:/i.test(address)) return bind({ hostname: address, port });
  const socket = bind({ hostname: ipv4Group ? "0.0.0.0" : "::", port });
  try {
    await (ipv4Group
      ? socket.joinMulticastV4(address, "0.0.0.0")
      : socket.joinMulticastV6(address, 0));
    return socket;
  } catch (error) {
    socket.close();
    throw new DeviceError(`cannot join the multicast group ${address}: ${causeOf(error)}`);
  }
}

/** The datagrams that arrive until `signal` aborts. Closes the socket at the end. */
export async function* receive(
  socket: Deno.DatagramConn,
  signal?: AbortSignal,
): AsyncGenerator<Received> {
  let open = true;
  function close(): void {
    if (open) socket.close();
    open = false;
  }
  signal?.addEventListener("abort", close);
  // One byte more than a packet, so that a longer datagram is not cut down to a valid one.
  const buffer = new Uint8Array(PACKET_BYTES + 1);
  try {
    for (let count = 1; !signal?.aborted; count++) {
      const [bytes, from] = await socket.receive(buffer);
      yield { packet: decodePacket(bytes), from: from as Deno.NetAddr };
      if (count % TURN === 0) await new Promise((done) => setTimeout(done));
    }
  } catch (error) {
    if (open) throw error;
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}
