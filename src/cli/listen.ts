import { MS } from "../core/edge.ts";
import { follow, type Follower } from "../core/follower.ts";
import type { DecoderOptions } from "../core/options.ts";
import type { Packet } from "../core/packet.ts";
import { rangeOf, stepsTo, valueAfter } from "../core/position.ts";
import { listed } from "../errors.ts";
import { listenOn, receive } from "../net/receiver.ts";
import { formatEndpoint } from "../net/socket.ts";
import { Outputs } from "../outputs/open.ts";
import { OUTPUTS, outputsOf } from "../outputs/table.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { flagOf } from "../settings/options.ts";
import { HOST } from "../settings/values.ts";
import { Monitor } from "../status/monitor.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { statusSocketOf, voiceOf } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { log, print, tell } from "./terminal.ts";

const MOST_SENDERS = 1000;
/** The control port's letters are no events. */
const REQUESTS = "GSV";

const ACTING_FLAGS = OUTPUTS.filter((row) => row.actsHere).map(({ key }) => flagOf(key));

export const listen = command({
  help: "print the packets that arrive, and pass them on to the other outputs",
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    bind: {
      kind: HOST,
      help: `an address or multicast group (default: all, but 127.0.0.1 with ${
        listed(ACTING_FLAGS)
      })`,
    },
  },
  async run(knobs, { knob, json, bind }) {
    // Packets are not sent on, because they might come back here.
    const options = { ...chooseKnob(knobs, knob), listenerAddress: [] };
    const { name, listenerPort } = options;
    const { warn, log: logLine } = voiceOf(options, json);
    const actsHere = outputsOf(options).some((row) => row.actsHere);
    const stopping = untilStopped();
    const id = name.toLowerCase() || `port${listenerPort}`;
    await using status = await statusSocketOf(options);
    await using outputs = await Outputs.open(options, { id, warn, log: logLine }, stopping);
    // Anyone who can reach the port could turn up the volume, press the keys or run the command.
    const socket = await listenOn(listenerPort, bind ?? (actsHere ? "127.0.0.1" : undefined));
    const source = `listening on ${formatEndpoint(socket.addr as Deno.NetAddr)}`;
    // It has no lines to watch, but the monitor also keeps the last events.
    const monitor = new Monitor({
      ...options,
      clkGpioPin: "none",
      dtGpioPin: "none",
      swGpioPin: "none",
    }, warn);
    status?.knobs.push(async () => {
      const report = monitor.report(performance.now() * MS);
      return {
        ...report,
        source,
        position: report.events.at(-1)?.value ?? null,
        contacts: null,
        outputs: await outputs.report(),
      };
    });
    tell(source);
    // A reader that stalls must not hold up an output.
    const show = outputsOf(options).length > 0 ? log : print;

    // By host and not by port, so that packets from separate runs of `replay` are compared too.
    const values = new Map<string, number>();
    // By port too, because a sender that was restarted has a new one.
    const followers = new Map<string, Follower>();
    for await (const { packet, from } of receive(socket, stopping)) {
      if (!packet) {
        warn("ignoring datagrams that are not 9-byte packets with a known letter");
        continue;
      }
      if (followers.size + values.size > MOST_SENDERS) {
        [followers, values].forEach((map) => map.clear());
      }
      if (!REQUESTS.includes(packet.event)) {
        const [sender, now] = [formatEndpoint(from), performance.now()];
        const [follower, turn] = follow(followers.get(sender), packet, now * MS, options);
        followers.set(sender, follower);
        outputs.send(packet, turn, now);
        monitor.add([], [{ ...packet, time: now * MS, turn }]);
      }
      const gap = gapBefore(packet, values.get(from.hostname), options);
      values.set(from.hostname, packet.value);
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
