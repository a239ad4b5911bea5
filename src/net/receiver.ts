// Receives packets over UDP.
import { decodeJson, type JsonPacket, MAX_JSON_BYTES } from "../core/json_packet.ts";
import { decodePacket, type Packet } from "../core/packet.ts";
import { causeOf, DeviceError } from "../errors.ts";
import { bind } from "./socket.ts";

/** In a flood the socket always has data, so let other work run after this many datagrams. */
const YIELD_EVERY = 32;
/** 224.0.0.0 to 239.255.255.255, such as 239.1.2.3. */
const IPV4_MULTICAST = /^2(2[4-9]|3\d)(\.\d+){3}$/;
/** Such as ff02::1. */
const IPV6_MULTICAST = /^ff..:/i;

export interface Received {
  /** `undefined` if the datagram is not a valid packet. Only JSON has the knob and the turn. */
  readonly packet?: Packet & Partial<JsonPacket>;
  /** Why there is no packet. It completes the words "datagrams that". */
  readonly fault?: string;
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
  const ipv4Group = IPV4_MULTICAST.test(address);
  if (!ipv4Group && !IPV6_MULTICAST.test(address)) return bind({ hostname: address, port });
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
  // One byte more than the longest packet, so that a longer datagram is not cut down to a valid one.
  const buffer = new Uint8Array(MAX_JSON_BYTES + 1);
  try {
    for (let count = 1; !signal?.aborted; count++) {
      const [bytes, from] = await socket.receive(buffer);
      const read = decodePacket(bytes) ?? decodeJson(bytes);
      yield { [typeof read === "string" ? "fault" : "packet"]: read, from: from as Deno.NetAddr };
      if (count % YIELD_EVERY === 0) await new Promise((done) => setTimeout(done));
    }
  } catch (error) {
    if (open) throw error;
  } finally {
    signal?.removeEventListener("abort", close);
    close();
  }
}
