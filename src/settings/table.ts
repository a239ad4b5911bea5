// The table of settings. The flags, the variables and --help are all made from it.
import { DEFAULT_HOLD_MS, DEFAULT_REPEAT_MS } from "../core/button.ts";
import { DEFAULT_DOUBLE_MS } from "../core/gestures.ts";
import {
  ACCEL_RANGE,
  BIASES,
  BUTTON_EVENTS,
  CONTACTS,
  EDGES_PER_DETENT,
  PRESSED_TURNS,
  STEP_RANGE,
} from "../core/options.ts";
import { STATES } from "../core/phase.ts";
import { DEFAULT_PINS } from "../gpio/wiring.ts";
import { DEFAULT_PORT, type Endpoint, formatEndpoint, identityOf } from "../net/socket.ts";
import { KEY_ENTRY, MUTE_LETTER, PLAYER_ACTIONS } from "./letters.ts";
import type { Table, Values } from "./options.ts";
import {
  anyText,
  COMMAND,
  decimal,
  FILE_OR_NONE,
  HOST,
  HOST_AND_PORT,
  INT32,
  integer,
  KNOB_NAME,
  listOf,
  MPD,
  MPD_PORT,
  type MpdTarget,
  MQTT_TOPIC,
  MQTT_URL,
  oneOf,
  ORIGIN,
  PERCENT,
  PIN_OR_NONE,
  PORT,
  SWITCH,
  VOLUME,
  type VolumeTarget,
} from "./values.ts";

const [CLK_PIN, DT_PIN, SW_PIN] = DEFAULT_PINS;
const LONG_TIME = integer(1, 3_600_000, "MS");

const PACKETS = {
  listenerAddress: {
    kind: listOf(HOST_AND_PORT, "HOST[:PORT],..."),
    default: "localhost",
    isPlace: true,
    help: "where to send the UDP packets; none turns them off",
  },
  listenerPort: {
    kind: PORT,
    default: `${DEFAULT_PORT}`,
    isPlace: true,
    help: "the UDP port of each listener that has no :PORT",
  },
  packetFormat: {
    kind: oneOf("binary", "json"),
    default: "binary",
    isPlace: true,
    help: "binary is 9 bytes; json also has the knob's name and the turn",
  },
  logEnabled: { kind: SWITCH, isPlace: true, help: "print each event, and the new volume" },
  statusSocket: {
    kind: FILE_OR_NONE,
    isPlace: true,
    help: "the Unix socket on which to answer `status`",
  },
} as const satisfies Table;

const WIRING = {
  clkGpioPin: { kind: PIN_OR_NONE, default: `${CLK_PIN}`, help: "the GPIO number of CLK" },
  dtGpioPin: { kind: PIN_OR_NONE, default: `${DT_PIN}`, help: "the GPIO number of DT" },
  swGpioPin: { kind: PIN_OR_NONE, default: `${SW_PIN}`, help: "the GPIO number of the button" },
  chip: {
    kind: anyText("CHIP"),
    isPlace: true,
    help: "the GPIO chip's number, name, path or label (default: the Pi's header)",
  },
  bias: {
    kind: oneOf(...BIASES),
    default: "pull-up",
    help: "the pins' built-in resistors; pull-down is for a knob whose common pin is at 3.3 V",
  },
  swBias: {
    kind: oneOf(...BIASES),
    help: "the built-in resistor of the button's pin, if it must differ from that of CLK and DT",
  },
  libgpiod: {
    kind: anyText("FILE"),
    isPlace: true,
    help: "the libgpiod to load (default: the newest installed)",
  },
  knobs: {
    kind: listOf(KNOB_NAME, "NAME,..."),
    help: "the names of several knobs; for a knob named bass, RENC_BASS_STEP sets its step",
  },
  buttons: {
    kind: listOf(KNOB_NAME, "NAME,..."),
    help: "the names of further buttons; for one named next, RENC_NEXT_SW_GPIO_PIN is its pin",
  },
} as const satisfies Table;

const TURNS = {
  edgesPerDetent: {
    kind: oneOf(...EDGES_PER_DETENT),
    default: "4",
    help: "how many edges CLK and DT make for one detent; setup and doctor find this",
  },
  detentAt: {
    kind: listOf(oneOf(...STATES), "LEVELS[,LEVELS]"),
    help: "the levels of CLK and DT at rest, such as 10, or 11,10 if they vary (default: 11 or 00)",
  },
  invert: { kind: SWITCH, help: "swap clockwise (R) and counter-clockwise (L)" },
  debounceMs: {
    kind: decimal(0, 1000, "MS"),
    help: "how long a contact must stay open to count; 0 disables all filters (default: adaptive)",
  },
  contacts: {
    kind: oneOf(...CONTACTS),
    default: "auto",
    help: "worn corrects a scratchy knob from its first edge; auto waits until it has seen wear",
  },
} as const satisfies Table;

const BUTTON = {
  swActiveHigh: { kind: SWITCH, help: "the button's pin reads high while it is pressed" },
  buttonDebounceMs: {
    kind: decimal(0, 1000, "MS"),
    help: "how long a press or release must last to count (default: press 2, release 16)",
  },
  buttonEvents: {
    kind: listOf(oneOf(...BUTTON_EVENTS), "LIST"),
    default: "press",
    help: "events to send: press (C), release (U), hold (H), click (K), double (D), repeat (H)",
  },
  holdMs: {
    kind: LONG_TIME,
    default: `${DEFAULT_HOLD_MS}`,
    help: "how long a press must last to be a hold",
  },
  repeatMs: {
    kind: LONG_TIME,
    default: `${DEFAULT_REPEAT_MS}`,
    help: "the time between repeated hold events",
  },
  doubleMs: {
    kind: LONG_TIME,
    default: `${DEFAULT_DOUBLE_MS}`,
    help: "the longest gap between the two clicks of a double click",
  },
  pressedTurns: {
    kind: oneOf(...PRESSED_TURNS),
    default: "count",
    help:
      "what a turn does while the button is down; the value `apart` sends r or l instead of R or L",
  },
  guardMs: {
    kind: integer(0, 3_600_000, "MS"),
    default: "0",
    help: "ignore a turn this soon after a press or release, and a press this soon after a turn",
  },
} as const satisfies Table;

const POSITION = {
  step: {
    kind: integer(...STEP_RANGE),
    default: "1",
    help: "how far one detent moves the position",
  },
  accel: {
    kind: integer(...ACCEL_RANGE),
    default: "1",
    help: "make a fast turn move up to N times as far",
  },
  min: { kind: INT32, help: "the lowest position" },
  max: { kind: INT32, help: "the highest position" },
  wrap: { kind: SWITCH, help: "continue at --min after --max, and the other way round" },
  initial: { kind: INT32, help: "the starting position" },
  stateFile: { kind: anyText("FILE"), help: "keep the position in this file across restarts" },
  controlPort: { kind: PORT, help: "answer `get` and `set` on this UDP port" },
  controlAddress: { kind: HOST, default: "127.0.0.1", help: "the control port's address" },
} as const satisfies Table;

const SOUND = {
  volume: { kind: VOLUME, isSecret: true, help: `the volume to control: ${VOLUME.allowed}` },
  // A button that unmutes must keep to the ceiling of that volume.
  volumeMax: {
    kind: PERCENT,
    default: "100",
    isPlace: true,
    help: "never raise the volume above this",
  },
  volumeFloor: {
    kind: PERCENT,
    default: "0",
    help: "never lower the volume below this, except to mute",
  },
  muteOn: {
    kind: MUTE_LETTER,
    help: "the event that mutes, or pauses MPD (default: K if clicks are sent, otherwise C)",
  },
} as const satisfies Table;

const PLAYER = {
  player: {
    kind: PLAYER_ACTIONS,
    help: "control MPD, as in K=toggle,r=next,l=previous; also play, pause, stop, play:N for " +
      "the Nth entry in the queue, forward:SECONDS, back:SECONDS",
  },
  mpd: {
    kind: MPD,
    isSecret: true,
    isPlace: true,
    help: `where MPD is: ${MPD.allowed} (default: as in --volume, or else localhost)`,
  },
} as const satisfies Table;

const KEYS_AND_COMMAND = {
  keys: {
    kind: listOf(KEY_ENTRY, "LETTER=KEY,..."),
    help: "press keys, as in R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE; also SHIFT+TAB or WHEELUP",
  },
  keyDownMs: {
    kind: integer(0, 200, "MS"),
    default: "0",
    help: "hold each key down this long, for games that poll the keyboard once per frame",
  },
  exec: {
    kind: COMMAND,
    help: "a shell command to run at each event; it can use $KNOB_EVENT, $KNOB_TURN and more",
  },
  execTimeoutMs: { kind: LONG_TIME, default: "10000", help: "stop the command after this time" },
} as const satisfies Table;

const MQTT = {
  mqttUrl: {
    kind: MQTT_URL,
    isSecret: true,
    isPlace: true,
    help: "the broker, as mqtt://HOST[:PORT] or mqtts://HOST[:PORT]",
  },
  mqttTopic: {
    kind: MQTT_TOPIC,
    help: "the topic to publish under (default: rotary-knob/DEVICE/KNOB)",
  },
  mqttUsername: { kind: anyText("NAME"), isPlace: true, help: "the user name at the broker" },
  mqttPassword: {
    kind: anyText("TEXT"),
    isSecret: true,
    isPlace: true,
    help: "the password at the broker",
  },
  mqttPasswordFile: {
    kind: anyText("FILE"),
    isSecret: true,
    isPlace: true,
    help: "a file with the password, which keeps it out of the process list",
  },
  mqttCa: { kind: anyText("FILE"), isPlace: true, help: "the certificate of a private CA, as PEM" },
  mqttIntervalMs: {
    kind: integer(0, 60_000, "MS"),
    default: "0",
    help: "the least time between two messages for turns; turns in between are added up",
  },
  mqttSet: { kind: SWITCH, help: "let messages on TOPIC/set set the position" },
  mqttDiscovery: { kind: SWITCH, isPlace: true, help: "announce the knob to Home Assistant" },
} as const satisfies Table;

const WEB = {
  webPort: { kind: PORT, isPlace: true, help: "serve a page, and the events, on this TCP port" },
  webAddress: {
    kind: HOST,
    default: "127.0.0.1",
    isPlace: true,
    help: "the web server's address; 0.0.0.0 opens it to the network, with no login",
  },
  webOrigins: {
    kind: listOf(ORIGIN, "ORIGIN,..."),
    isPlace: true,
    help: "the sites, other than localhost, whose pages may read the events",
  },
} as const satisfies Table;

export const SETTINGS = {
  ...PACKETS,
  ...WIRING,
  ...TURNS,
  ...BUTTON,
  ...POSITION,
  ...SOUND,
  ...PLAYER,
  ...KEYS_AND_COMMAND,
  ...MQTT,
  ...WEB,
};

/** The same settings, by what they are for. */
export const SETTING_GROUPS: Record<string, Table> = {
  "To send packets, and to show what happens": PACKETS,
  "To say where the knob is connected": WIRING,
  "To count turns correctly": TURNS,
  "To use the button": BUTTON,
  "To scale, limit and save the position": POSITION,
  "To control a volume": SOUND,
  "To control a music player": PLAYER,
  "To press keys or run a command": KEYS_AND_COMMAND,
  "To publish to MQTT": MQTT,
  "To reach a web page": WEB,
};

export type Key = keyof typeof SETTINGS;
export type Settings = Values<typeof SETTINGS>;

/** These settings apply to the whole daemon, so a knob has no variable of its own for them. */
export const OF_THE_DAEMON: Key[] = [
  "knobs",
  "buttons",
  "statusSocket",
  "webAddress",
  "webOrigins",
];

export function listenersOf({ listenerAddress, listenerPort }: Settings): Endpoint[] {
  const all = listenerAddress.filter(({ hostname }) => hostname.toLowerCase() !== "none")
    .map(({ hostname, port = listenerPort }) => ({ hostname, port }));
  const identities = all.map(identityOf);
  return all.filter((_, i) => identities.indexOf(identities[i]!) === i);
}

export function controlOf({ controlAddress, controlPort }: Settings): Endpoint | undefined {
  return controlPort === undefined ? undefined : { hostname: controlAddress, port: controlPort };
}

/** This flag is not in SETTINGS, because it says where the settings are. */
export const CONFIG_FLAG = {
  config: {
    kind: anyText("FILE|none"),
    help: "a file of NAME=value lines; flags and variables override it (also RENC_CONFIG)",
  },
};

/**
 * MPD's address and password, from the first target that has an address. The default is localhost.
 */
export function mpdOf(...targets: (VolumeTarget | undefined)[]): MpdPlace {
  const found = targets.find((one): one is MpdTarget =>
    one?.kind === "mpd" && one.at !== undefined
  );
  return { at: found?.at ?? { hostname: "localhost", port: MPD_PORT }, password: found?.password };
}

export interface MpdPlace {
  readonly at: Endpoint | string;
  readonly password?: string;
}

/** MPD's address, without the password. */
export function formatPlace({ at }: MpdPlace): string {
  return typeof at === "string" ? at : formatEndpoint(at);
}
