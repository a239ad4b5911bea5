/** A name's addresses from the system's resolver, so that /etc/hosts and compose names work. */
export async function addressesOf(hostname: string): Promise<string[]> {
  // These need no resolver (RFC 6761 fixes localhost), which takes a thread and 2 MB.
  if (hostname === "localhost") return ["127.0.0.1"];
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
