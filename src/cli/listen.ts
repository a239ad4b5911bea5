import type { DecoderOptions } from "../core/options.ts";
import type { Packet } from "../core/packet.ts";
import { rangeOf, stepsTo, valueAfter } from "../core/position.ts";
import { listenOn, receive } from "../net/receiver.ts";
import { formatEndpoint } from "../net/socket.ts";
import { Outputs } from "../outputs/open.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { chooseKnob, servingOf } from "./knobs.ts";
import { untilStopped } from "./signals.ts";
import { log, print, tell } from "./terminal.ts";
import { HOST } from "./values.ts";

const MOST_SENDERS = 1000;
/** The control port's letters are no events. */
const REQUESTS = "GSV";

export const listen = command({
  help: "print the packets that arrive, and pass them on to keys, MQTT or a command",
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    bind: {
      kind: HOST,
      help: "an address or multicast group (default: all; with --keys or --exec, 127.0.0.1)",
    },
  },
  async run(knobs, { knob, json, bind }) {
    const options = servingOf(chooseKnob(knobs, knob));
    const { name, listenerPort, keys, exec, mqttUrl, warn } = options;
    if (mqttUrl && options.mqttSet) {
      warn("--mqtt-set is ignored: listen cannot set a knob's position");
    }
    const stopping = untilStopped();
    const info = { name, id: name.toLowerCase() || `port${listenerPort}`, options, warn };
    await using outputs = await Outputs.open(
      { ...options, listeners: [], mqttSet: false },
      info,
      stopping,
    );
    // Anyone who can reach the port could press the keys or run the command.
    const socket = await listenOn(listenerPort, bind ?? (keys || exec ? "127.0.0.1" : undefined));
    tell(`listening on ${formatEndpoint(socket.addr as Deno.NetAddr)}`);
    // A reader that stalls must not hold up an output.
    const show = keys || exec || mqttUrl ? log : print;

    // By host and not by port, so that packets from separate runs of `replay` are compared too.
    const lastValues = new Map<string, number>();
    for await (const { packet, from } of receive(socket, stopping)) {
      if (!packet) {
        warn("ignoring datagrams that are not 9-byte packets with a known letter");
        continue;
      }
      if (!REQUESTS.includes(packet.event)) outputs.send(packet);
      const gap = gapBefore(packet, lastValues.get(from.hostname), options);
      if (lastValues.size > MOST_SENDERS) lastValues.clear();
      lastValues.set(from.hostname, packet.value);
      const note = gap ? `  (gap: expected value ${packet.value - gap})` : "";
      await show(`${json ? JSON.stringify({ ...packet, gap }) : packetText(packet) + note}\n`);
    }
  },
});

/** How far the value is from the one expected, if no turn with these options explains it. */
function gapBefore(
  packet: Packet,
  last: number | undefined,
  options: DecoderOptions,
): number | undefined {
  if (last === undefined || stepsTo(packet, last, options)) return undefined;
  return packet.value - valueAfter(packet.event, last, rangeOf(options), options.step);
}
