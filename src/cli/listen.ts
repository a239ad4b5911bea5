// The `listen` command: receives the packets of a knob, prints them and passes them to the outputs.
import { MS } from "../core/edge.ts";
import { follow, type Follower } from "../core/follower.ts";
import { jsonOf } from "../core/json_packet.ts";
import type { DecoderOptions } from "../core/options.ts";
import { KNOB_LETTERS, type Packet } from "../core/packet.ts";
import { rangeOf, stepsTo, valueAfter } from "../core/position.ts";
import { Panel } from "../daemon/panel.ts";
import { labelled, listed } from "../errors.ts";
import { listenOn, receive, type Received } from "../net/receiver.ts";
import { formatEndpoint } from "../net/socket.ts";
import { OUTPUTS, outputsOf } from "../outputs/table.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { flagOf } from "../settings/options.ts";
import { HOST } from "../settings/values.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { loggersFor } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { log, print, tell } from "./terminal.ts";

/** Senders are forgotten beyond this number, so that they cannot fill the memory. */
const MAX_SENDERS = 1000;

/** The flags of the outputs through which a packet can change something on this machine. */
const ACTING_FLAGS = OUTPUTS.filter((row) => row.actsHere).map(({ key }) => flagOf(key));

export const listen = command({
  help: "print the packets that arrive from a knob",
  about: "Prints the packets that arrive at --listener-port, and marks a value that suggests a " +
    "lost packet. If other outputs are set, such as --volume, it passes the events on to them.",
  examples: [
    ["rotary-knob listen", "Print the packets that arrive at port 8001."],
    ["rotary-knob listen --volume alsa --bind 0.0.0.0", "Let any host's knob move this volume."],
  ],
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    bind: {
      kind: HOST,
      help: `the address or multicast group to listen on (default: 127.0.0.1 if ${
        listed(ACTING_FLAGS)
      } is set, and otherwise all addresses)`,
    },
  },
  async run(knobs, { knob, json, bind }) {
    // The UDP output is off, because a forwarded packet might come back here.
    const settings = { ...chooseKnob(knobs, knob), listenerAddress: [] };
    const { name, listenerPort } = settings;
    const loggers = loggersFor(settings, json);
    const outputs = outputsOf(settings);
    const stopping = untilStopped();
    await using panel = await Panel.open(settings, stopping);
    const id = name.toLowerCase() || `port${listenerPort}`;
    const slot = await panel.add(settings, { id, ...loggers });
    // If an output acts on this machine, the default is loopback. Otherwise anyone on the network
    // could raise the volume or run the command.
    const actsHere = outputs.some((row) => row.actsHere);
    const socket = await listenOn(listenerPort, bind ?? (actsHere ? "127.0.0.1" : undefined));
    const source = `listening on ${formatEndpoint(socket.addr as Deno.NetAddr)}`;
    slot.showAs(source);
    tell(source);
    // If there are outputs, a stalled reader of standard output must not delay them.
    const show = outputs.length > 0 ? log : print;

    const senders = new Senders(settings);
    for await (const { packet, fault, from } of receive(socket, stopping)) {
      if (!packet) {
        loggers.warn(`ignoring datagrams that ${fault}`);
        continue;
      }
      const madeAt = performance.now();
      const { turn, gap } = senders.add(packet, from, madeAt);
      const event = { knob: name, ...packet, turn, madeAt };
      // Knobs that send JSON can share the port, and a named knob's outputs are for that knob alone.
      const isOurs = !name || event.knob.toLowerCase() === name.toLowerCase();
      if (isOurs && KNOB_LETTERS.includes(event.event)) slot.send(event);
      const note = gap ? `  (gap: expected value ${packet.value - gap})` : "";
      const text = labelled({ name: packet.knob ?? "" }, packetText(packet) + note);
      await show(`${json ? jsonOf(event, { gap }) : text}\n`);
    }
  },
});

/** What `listen` remembers of earlier packets, to work out what 9 bytes do not say. */
class Senders {
  readonly #options: DecoderOptions;
  /** The last value is kept for each host, so that a gap also shows between two runs of a sender. */
  readonly #values = new Map<string, number>();
  /** The speed is kept for each host and port, so that a restarted sender begins at rest. */
  readonly #followers = new Map<string, Follower>();

  constructor(options: DecoderOptions) {
    this.#options = options;
  }

  /** `gap` is the value minus the expected value. It is absent if one detent explains the value. */
  add(
    packet: NonNullable<Received["packet"]>,
    from: Deno.NetAddr,
    nowMs: number,
  ): { turn: number; gap?: number } {
    // JSON gets no gaps. We need not know its sender's range, so a limit would look like a loss.
    if (packet.turn !== undefined) return { turn: packet.turn };
    const [values, followers, sender] = [this.#values, this.#followers, formatEndpoint(from)];
    if (followers.size + values.size > MAX_SENDERS) {
      [followers, values].forEach((map) => map.clear());
    }
    const gap = gapBefore(packet, values.get(from.hostname), this.#options);
    values.set(from.hostname, packet.value);
    if (!KNOB_LETTERS.includes(packet.event)) return { turn: 0, gap };
    const [follower, turn] = follow(followers.get(sender), packet, nowMs * MS, this.#options);
    followers.set(sender, follower);
    return { turn, gap };
  }
}

function gapBefore(
  packet: Packet,
  last: number | undefined,
  options: DecoderOptions,
): number | undefined {
  if (last === undefined || stepsTo(packet, last, options)) return undefined;
  return packet.value - valueAfter(packet.event, last, rangeOf(options), options.step);
}
