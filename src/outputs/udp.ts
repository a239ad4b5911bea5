import type { Warn } from "../errors.ts";
import { Sender } from "../net/sender.ts";
import type { Endpoint } from "../net/socket.ts";
import type { Output } from "./output.ts";

/** How long the last packets wait for a name that is slow to resolve. */
const PATIENCE_MS = 3000;

export function openUdp(listener: Endpoint, warn: Warn): Output {
  const sender = new Sender(listener, warn);
  return {
    send: (packet) => sender.send(packet),
    prepare: () => sender.refresh(),
    close: (hurry) => sender.close(PATIENCE_MS, hurry),
  };
}
