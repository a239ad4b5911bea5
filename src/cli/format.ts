// Formats packets and events as lines of text.
import { SECOND } from "../core/edge.ts";
import type { Packet } from "../core/packet.ts";
import type { KnobEvent } from "../core/position.ts";

export function packetText({ event, value, lapse }: Packet): string {
  return `${event} value ${value} lapse ${lapse} ms`;
}

export function eventLines(events: readonly KnobEvent[], json = false): string {
  let text = "";
  for (const event of events) {
    const time = event.time / SECOND;
    text += json
      ? `{"event":"${event.event}","value":${event.value},"lapse":${event.lapse},"time":${time}}\n`
      : `${time.toFixed(6).padStart(11)} s  ${packetText(event)}\n`;
  }
  return text;
}
