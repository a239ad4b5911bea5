import { jsonOf } from "../core/json_packet.ts";
import { causeOf } from "../errors.ts";
import { addressesOf, choose } from "../net/resolve.ts";
import { Sender } from "../net/sender.ts";
import { formatEndpoint } from "../net/socket.ts";
import { listenersOf, type Settings } from "../settings/table.ts";
import type { Finding, KnobInfo, Output } from "./output.ts";

/** How long the last packets wait for a name that is slow to resolve. */
const PATIENCE_MS = 3000;

export function open(settings: Settings, { warn }: KnobInfo): Output {
  const senders = listenersOf(settings).map((listener) => new Sender(listener, warn));
  const isJson = settings.packetFormat === "json";
  return {
    send(event) {
      const packet = isJson ? new TextEncoder().encode(jsonOf(event)) : event;
      for (const sender of senders) sender.send(packet);
    },
    prepare: () => senders.forEach((sender) => sender.refresh()),
    async state() {
      const results = await Promise.all(senders.map((sender) => sender.check()));
      return { ok: results.every(Boolean) };
    },
    close: (hurry) => Promise.all(senders.map((sender) => sender.close(PATIENCE_MS, hurry))),
  };
}

export function check(settings: Settings): Promise<Finding>[] {
  return listenersOf(settings).map(async (listener) => {
    const where = formatEndpoint(listener);
    const addresses = await addressesOf(listener.hostname).catch((error) => {
      throw new Error(`${where} does not resolve: ${causeOf(error)}`);
    });
    return { detail: `${where} is at ${choose(addresses)}` };
  });
}
