// The `listen` command: receives the packets of a knob, prints them and passes them to the outputs.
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
import { Watchdog } from "../status/watchdog.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { packetText } from "./format.ts";
import { loggersFor, statusSocketOf } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { log, print, tell } from "./terminal.ts";

/** Senders are forgotten beyond this number, so that they cannot fill the memory. */
const MAX_SENDERS = 1000;
/** These letters belong to the control port, and are not events. */
const CONTROL_LETTERS = "GSV";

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
    const options = { ...chooseKnob(knobs, knob), listenerAddress: [] };
    const { name, listenerPort } = options;
    const { warn, log: logLine } = loggersFor(options, json);
    const actsHere = outputsOf(options).some((row) => row.actsHere);
    const stopping = untilStopped();
    const id = name.toLowerCase() || `port${listenerPort}`;
    await using status = await statusSocketOf(options);
    await using outputs = await Outputs.open(options, { id, warn, log: logLine }, stopping);
    // If an output acts on this machine, the default is loopback. Otherwise anyone on the network
    // could raise the volume or run the command.
    const socket = await listenOn(listenerPort, bind ?? (actsHere ? "127.0.0.1" : undefined));
    const source = `listening on ${formatEndpoint(socket.addr as Deno.NetAddr)}`;
    // There are no GPIO lines here. The monitor only keeps the last events for `status`.
    const monitor = new Monitor({
      ...options,
      clkGpioPin: "none",
      dtGpioPin: "none",
      swGpioPin: "none",
    }, warn);
    const watchdog = new Watchdog();
    status?.knobs.push(async () => {
      const checked = await outputs.report();
      const report = monitor.report(performance.now() * MS);
      return {
        ...report,
        source,
        position: report.events.at(-1)?.value ?? null,
        contacts: null,
        isStuck: watchdog.isStuck,
        outputs: checked,
      };
    });
    tell(source);
    // If there are outputs, a stalled reader of standard output must not delay them.
    const show = outputsOf(options).length > 0 ? log : print;

    // The last value is kept for each host, so that a gap also shows between two runs of a sender.
    const values = new Map<string, number>();
    // The speed is kept for each host and port, so that a restarted sender begins at rest.
    const followers = new Map<string, Follower>();
    for await (const { packet, from } of receive(socket, stopping)) {
      if (!packet) {
        warn("ignoring datagrams that are not 9-byte packets with a known letter");
        continue;
      }
      if (followers.size + values.size > MAX_SENDERS) {
        [followers, values].forEach((map) => map.clear());
      }
      if (!CONTROL_LETTERS.includes(packet.event)) {
        const [sender, now] = [formatEndpoint(from), performance.now()];
        const [follower, turn] = follow(followers.get(sender), packet, now * MS, options);
        followers.set(sender, follower);
        outputs.send(packet, turn, now);
        monitor.add([], [{ ...packet, time: now * MS, turn }]);
      }
      const gap = gapBefore(packet, values.get(from.hostname), options);
      values.set(from.hostname, packet.value);
      const note = gap ? `  (gap: expected value ${packet.value - gap})` : "";
      const line = json ? JSON.stringify({ ...packet, gap }) : packetText(packet) + note;
      await watchdog.watch(show(`${line}\n`));
    }
  },
});

/** The value minus the expected value, or `undefined` if one detent explains the value. */
function gapBefore(
  packet: Packet,
  last: number | undefined,
  options: DecoderOptions,
): number | undefined {
  if (last === undefined || stepsTo(packet, last, options)) return undefined;
  return packet.value - valueAfter(packet.event, last, rangeOf(options), options.step);
}
