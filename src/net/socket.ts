import { causeOf, DeviceError } from "../errors.ts";

/** Where the original's listeners wait. */
export const DEFAULT_PORT = 8001;

export interface Endpoint {
  readonly hostname: string;
  readonly port: number;
}

export function formatEndpoint({ hostname, port }: Endpoint): string {
  return hostname.includes(":") ? `[${hostname}]:${port}` : `${hostname}:${port}`;
}

export function bind(local: Endpoint): Deno.DatagramConn {
  if (typeof Deno.listenDatagram !== "function") {
    throw new DeviceError("cannot use UDP: run Deno with --unstable-net");
  }
  try {
    // Without `loopback`, a listener on this machine would not hear our multicast.
    return Deno.listenDatagram({ transport: "udp", loopback: true, ...local });
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    throw new DeviceError(`cannot listen on UDP ${formatEndpoint(local)}: ${causeOf(error)}`);
  }
}

/** A socket that can reach `address`. One bound to loopback could reach no other host. */
export function socketFor(address: string): Deno.DatagramConn {
  return bind({ hostname: address.includes(":") ? "::" : "0.0.0.0", port: 0 });
}
