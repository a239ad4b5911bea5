import { causeOf, DeviceError } from "../errors.ts";

/** The port that the original Node container sends to. */
export const DEFAULT_PORT = 8001;

export interface Endpoint {
  readonly hostname: string;
  readonly port: number;
}

export function formatEndpoint({ hostname, port }: Endpoint): string {
  return hostname.includes(":") ? `[${hostname}]:${port}` : `${hostname}:${port}`;
}

/** Makes `localhost` IPv4 for both sender and listener. The system's resolver may prefer ::1. */
export function withoutLocalhost(hostname: string): string {
  return /^localhost\.?$/i.test(hostname) ? "127.0.0.1" : hostname;
}

/** A key for comparing endpoints. For example, `localhost` and `127.0.0.1` get the same key. */
export function identityOf({ hostname, port }: Endpoint): string {
  const text = formatEndpoint({ hostname: withoutLocalhost(hostname), port }).toLowerCase();
  return (hostname.includes(":") && URL.parse(`udp://${text}`)?.host) || text;
}

export function bind(local: Endpoint): Deno.DatagramConn {
  if (typeof Deno.listenDatagram !== "function") {
    throw new DeviceError("cannot use UDP: run Deno with --unstable-net");
  }
  try {
    // Without `loopback`, a listener on this machine would not receive our multicast packets.
    const hostname = withoutLocalhost(local.hostname);
    return Deno.listenDatagram({ transport: "udp", loopback: true, hostname, port: local.port });
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new DeviceError(`cannot listen on UDP ${formatEndpoint(local)}: ${causeOf(error)}`);
  }
}

/** A socket for sending to `address`. It is not bound to loopback, so it can reach other hosts. */
export function socketFor(address: string): Deno.DatagramConn {
  return bind({ hostname: address.includes(":") ? "::" : "0.0.0.0", port: 0 });
}
