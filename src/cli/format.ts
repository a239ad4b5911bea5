// Formats packets and events as lines of text.
import { SECOND } from "../core/edge.ts";
import { jsonOf } from "../core/json_packet.ts";
import type { Packet } from "../core/packet.ts";
import type { KnobEvent } from "../core/position.ts";
import { labelled } from "../errors.ts";

export function packetText({ event, value, lapse }: Packet): string {
  return `${event} value ${value} lapse ${lapse} ms`;
}

/** JSON always names the knob. Text names it only if `isOneOfMany`. */
export function eventLines(
  events: readonly KnobEvent[],
  knob: { name: string },
  { json = false, isOneOfMany = false } = {},
): string {
  let lines = "";
  for (const event of events) {
    const [time, text] = [event.time / SECOND, packetText(event)];
    lines += json
      ? `${jsonOf({ ...event, knob: knob.name }, { time })}\n`
      : `${time.toFixed(6).padStart(11)} s  ${isOneOfMany ? labelled(knob, text) : text}\n`;
  }
  return lines;
}
