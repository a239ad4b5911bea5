import { Sender } from "../net/sender.ts";
import { listenersOf, type Settings } from "../settings/table.ts";
import type { Asker, KnobInfo, Output } from "./output.ts";

/** How long the last packets wait for a name that is slow to resolve. */
const PATIENCE_MS = 3000;

export function open(settings: Settings, { warn }: KnobInfo): Output {
  const senders = listenersOf(settings).map((listener) => new Sender(listener, warn));
  return {
    send: (packet) => senders.forEach((sender) => sender.send(packet)),
    prepare: () => senders.forEach((sender) => sender.refresh()),
    close: (hurry) => Promise.all(senders.map((sender) => sender.close(PATIENCE_MS, hurry))),
  };
}

export async function ask(asker: Asker): Promise<void> {
  if (listenersOf(asker.draft.knob).length === 0) asker.suggest("listenerAddress", "localhost");
  await asker.askFor("listenerAddress", "The listener's host, or HOST:PORT");
}
