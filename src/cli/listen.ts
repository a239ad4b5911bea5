import type { Packet } from "../core/packet.ts";
import { type Range, rangeOf, valueAfter } from "../core/position.ts";
import { listenOn, receive } from "../net/receiver.ts";
import { formatEndpoint } from "../net/socket.ts";
import { command, JSON_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { untilStopped } from "./signals.ts";
import { print, tell, warn } from "./terminal.ts";
import { HOST } from "./values.ts";

const MOST_SENDERS = 1000;

export const listen = command({
  help: "print the packets that arrive at --listener-port",
  flags: {
    ...JSON_FLAG,
    bind: { kind: HOST, help: "one address or a multicast group, and not every address" },
  },
  async run(settings, { json, bind }) {
    const signal = untilStopped();
    const socket = await listenOn(settings.listenerPort, bind);
    tell(`listening on ${formatEndpoint(socket.addr as Deno.NetAddr)}`);
    const range = rangeOf(settings);
    // By host and not by port, so that packets from separate runs of `replay` are compared too.
    const lastValues = new Map<string, number>();
    for await (const { packet, from } of receive(socket, signal)) {
      if (!packet) {
        warn("ignoring datagrams that are not 9-byte packets with a known letter");
        continue;
      }
      const gap = gapBefore(packet, lastValues.get(from.hostname), range);
      if (lastValues.size > MOST_SENDERS) lastValues.clear();
      lastValues.set(from.hostname, packet.value);
      const note = gap ? `  (gap: expected value ${packet.value - gap})` : "";
      const line = json ? JSON.stringify({ ...packet, gap }) : packetText(packet) + note;
      await print(`${line}\n`);
    }
  },
});

/** How far the value is from the one expected, if at all. */
function gapBefore(packet: Packet, last: number | undefined, range: Range): number | undefined {
  if (last === undefined) return undefined;
  return packet.value - valueAfter(packet.event, last, range) || undefined;
}
