import { withoutLocalhost } from "./socket.ts";

/** Only digits and dots, as in 192.0.2.1, or anything with a colon, as in ::1. */
const IP_ADDRESS = /^[\d.]+$|:/;

/** Looks a name up with the system's resolver, so that /etc/hosts and compose's names work. */
export async function addressesOf(name: string): Promise<string[]> {
  const hostname = withoutLocalhost(name);
  // Skip the resolver for an address, because loading it costs a thread and 2 MB.
  if (IP_ADDRESS.test(hostname)) return [hostname];
  const { lookup } = await import("node:dns/promises");
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

/**
 * Prefers IPv4, because most listeners bind only to IPv4. Keeps the `current` address while it is
 * listed, so that round-robin DNS does not spread the packets over several hosts.
 */
export function choose(addresses: readonly string[], current?: string): string {
  const ipv4 = addresses.filter((address) => !address.includes(":"));
  const choices = ipv4.length > 0 ? ipv4 : addresses;
  return choices.find((address) => address === current) ?? choices[0]!;
}
