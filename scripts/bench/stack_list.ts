// The programs that the `stacks` benchmark compares. Each is one column of its table.
import { LINE_NAMES } from "../../src/core/edge.ts";
import { launchCommands, V8_FLAGS } from "../../tools/script.ts";

export const MEASURES = ["errors", "latency", "idle", "rate", "crowd"] as const;
export type Measure = typeof MEASURES[number];

/** What the host asks the guest to run. */
export interface Job {
  readonly runs: number;
  /** Parts of the names of the wanted stacks, with commas between. */
  readonly stack?: string;
  readonly measure?: readonly Measure[];
}

export interface Stack {
  readonly name: string;
  /** `$CLK` and `$DT` stand for the sysfs numbers of those lines. */
  readonly command: string;
  /** `latency` includes the memory and the start time. */
  readonly measures: readonly Measure[];
  /** Which of a detent's four edges makes it send, counted from 0. By default the last. */
  readonly decidesAt?: number;
  /** The major version. 2 by default. */
  readonly libgpiod?: number;
  /** True if it always counts four edges as one detent. */
  readonly hasFixedDetent?: boolean;
  /** True for our daemon, whose first line of log shows when it has started. */
  readonly isOurs?: boolean;
  /** How many clients read its stream of events while the knob is turned. */
  readonly clients?: number;
  /** The command of a program that takes the packets, and serves the stream. */
  readonly bridge?: string;
}

const SPEED: Measure[] = ["latency", "idle", "rate"];
const USUAL: Measure[] = ["errors", ...SPEED];
/** What deploy/rotary-knob.service sets. An empty variable counts as unset. */
const SERVICE = "RENC_CONFIG=-/etc/default/rotary-knob RENC_STATUS_SOCKET=/run/status";
const NO_SERVICE = "RENC_CONFIG= RENC_STATUS_SOCKET=";
const NODE = "exec node /peer/peer.cjs $CLK $DT";

function ours(name: string, settings: string, measures: readonly Measure[], folder = "daemon") {
  const command = `export ${SERVICE} ${settings}\n` + launchCommands(`/suite/${folder}`, "deno");
  return { name, command, measures, isOurs: true };
}

/** Only the first knob is turned. The other seven get pins and ports of their own. */
const EIGHT_KNOBS = Array.from({ length: 7 }, (_, i) => [
  `RENC_K${i + 1}_LISTENER_PORT=${8002 + i}`,
  ...LINE_NAMES.map((name, line) => `RENC_K${i + 1}_${name}_GPIO_PIN=${28 + 3 * i + line}`),
]).flat().concat("RENC_KNOBS=k0,k1,k2,k3,k4,k5,k6,k7").join(" ");

/** They are never pressed. */
const THREE_BUTTONS = [1, 2, 3]
  .map((i) => `RENC_B${i}_SW_GPIO_PIN=${4 + i} RENC_B${i}_LISTENER_PORT=${8001 + i}`)
  .concat("RENC_BUTTONS=b1,b2,b3").join(" ");

/** The original has no spike filter, so this is the like-for-like column. */
const NO_FILTER = ours("No spike filter", "RENC_DEBOUNCE_MS=0", SPEED);

const STACKS: Stack[] = [
  {
    name: "Node stack",
    command: `${NODE} localhost`,
    measures: USUAL,
    decidesAt: 1,
    hasFixedDetent: true,
  },
  // Node looks a host name up for each packet, which an address avoids.
  { name: "Node, to an address", command: `${NODE} 127.0.0.1`, measures: SPEED, decidesAt: 1 },
  {
    name: "gpiozero",
    command: "exec python3 /peer/peer.py",
    measures: USUAL,
    hasFixedDetent: true,
  },
  { name: "Kernel driver", command: "exec kernel_driver.sh 0", measures: USUAL, decidesAt: 1 },
  { name: "Kernel driver, active-low", command: "exec kernel_driver.sh 1", measures: ["errors"] },
  { name: "C loop", command: "exec floor /dev/gpiochip4", measures: SPEED },
  ours("Service", "", USUAL),
  { ...ours("libgpiod 1.6", "", SPEED), libgpiod: 1 },
  NO_FILTER,
  {
    ...NO_FILTER,
    name: "V8's defaults",
    command: NO_FILTER.command.replace(V8_FLAGS, ""),
    measures: ["latency"],
  },
  ours("No status socket", NO_SERVICE, SPEED),
  ours("JSON packets", "RENC_PACKET_FORMAT=json", SPEED),
  ours("3 buttons", THREE_BUTTONS, SPEED),
  ours("8 knobs", EIGHT_KNOBS, SPEED),
  { ...ours("Web page", "RENC_WEB_PORT=8080", [...SPEED, "crowd"]), clients: 1 },
  {
    ...ours("Bridge", "RENC_LISTENER_PORT=8002", ["latency"]),
    clients: 1,
    bridge: "exec node /peer/bridge.cjs",
  },
  ours("ALSA", "RENC_VOLUME=alsa", ["latency"]),
  ours("MQTT", "RENC_MQTT_URL=mqtt://127.0.0.1", ["latency"]),
  ours("Profile", "RENC_DEBOUNCE_MS=0", ["latency"], "profiled"),
];

const OTHER_COMMIT: Stack[] = [
  ours("Service, other commit", "", SPEED, "earlier"),
  ours("No status socket, other commit", NO_SERVICE, SPEED, "earlier"),
];

/** The stacks that the job asks for, each with only the measures that it asks for. */
export function stacksFor({ stack = "", measure }: Job, hasOtherCommit: boolean): Stack[] {
  const isNamed = ({ name }: Stack) =>
    stack.toLowerCase().split(",").some((part) => name.toLowerCase().includes(part));
  return [...STACKS, ...hasOtherCommit ? OTHER_COMMIT : []].filter(isNamed).map((one) => (
    { ...one, measures: one.measures.filter((name) => measure?.includes(name) ?? true) }
  ));
}
