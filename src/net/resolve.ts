import { withoutLocalhost } from "./socket.ts";

/** A name's addresses from the system's resolver, so that /etc/hosts and compose names work. */
export async function addressesOf(name: string): Promise<string[]> {
  const hostname = withoutLocalhost(name);
  // An address needs no resolver, which takes a thread and 2 MB.
  if (/^[\d.]+$|:/.test(hostname)) return [hostname];
  const { lookup } = await import("node:dns/promises");
  return (await lookup(hostname, { all: true })).map(({ address }) => address);
}

/**
 * IPv4 if there is any, because most listeners bind only that. The `current` address stays while
 * it is listed, so that a rotating answer does not spread packets over several hosts.
 */
export function choose(addresses: readonly string[], current?: string): string {
  const ipv4 = addresses.filter((address) => !address.includes(":"));
  const choices = ipv4.length > 0 ? ipv4 : addresses;
  return choices.find((address) => address === current) ?? choices[0]!;
}
