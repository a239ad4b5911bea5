// One row for each output. The daemon, `--help`, `setup` and `doctor` all read this table.
import * as udp from "./udp.ts";
import { formatEndpoint, identityOf } from "../net/socket.ts";
import {
  formatPlace,
  type Key,
  listenersOf,
  mpdOf,
  type MpdPlace,
  type Settings,
} from "../settings/table.ts";
import type { Asker, OutputModule } from "./output.ts";

/** A device that the service must be allowed to open. */
export interface Device {
  /** The kernel's module, the group that may open it, and its name in systemd's `DeviceAllow`. */
  readonly module: string;
  readonly group: string;
  readonly allow: string;
  /** A udev rule that gives the group access, if the system has none. */
  readonly udevRule?: string;
}

/** Settings as text, as a choice in `setup` suggests them. */
export type Recipe = Readonly<Partial<Record<Key, string>>>;

export interface OutputRow {
  readonly name: string;
  /** The setting that turns it on. */
  readonly key: Key;
  /** What it does, for `--help`, and how `setup` offers it. */
  readonly does: string;
  readonly choice: readonly [word: string, help: string];
  /**
   * Where the events go, for `status`. It must show no secret, and is empty if the output is off.
   */
  label(settings: Settings): string | undefined;
  /** True if an event does something on this machine. `listen` then accepts only local packets. */
  readonly actsHere: boolean;
  device?(settings: Settings): Device | undefined;
  /** What every event gives, for `status`. routes.ts has the outputs that take only some events. */
  readonly gives?: string;
  /** Knobs share the output if this gives them equal values. Without it, each knob has its own. */
  controls?(settings: Settings): unknown;
  /** A module is loaded only if it is used, to keep a plain daemon small. */
  load(): OutputModule | Promise<OutputModule>;
  /** The output's questions in `setup`. `recipe` has the answers to offer for a new choice. */
  ask(asker: Asker, recipe: Recipe): Promise<void>;
}

/** UDP comes first, so that nothing delays its packets. `setup` numbers them in this order. */
export const OUTPUTS: readonly OutputRow[] = [{
  name: "udp",
  key: "listenerAddress",
  does: "send packets",
  choice: ["listener", "UDP packets to a program"],
  label: (settings) => listenersOf(settings).map(formatEndpoint).join(),
  actsHere: false,
  gives: "a packet",
  load: () => udp,
  async ask(asker) {
    if (listenersOf(asker.draft.knob).length === 0) asker.suggest("listenerAddress", "localhost");
    await asker.askFor("listenerAddress", "The listener's host, or HOST:PORT");
  },
}, {
  name: "volume",
  key: "volume",
  does: "control a volume",
  choice: ["volume", "the volume of a sound card or MPD"],
  label: ({ volume, mpd }) =>
    volume &&
    `the volume of ${
      volume.kind === "mpd" ? `MPD at ${formatPlace(mpdOf(volume, mpd))}` : "a sound card"
    }`,
  actsHere: true,
  device: ({ volume }) =>
    volume?.kind === "alsa" ? { module: "snd", group: "audio", allow: "char-alsa" } : undefined,
  controls: ({ volume, mpd }) => volume!.kind === "mpd" ? serverAt(mpdOf(volume, mpd)) : volume,
  load: () => import("./volume/open.ts"),
  ask: async (asker, recipe) => (await import("./volume/ask.ts")).ask(asker, recipe),
}, {
  name: "keys",
  key: "keys",
  does: "press keys",
  choice: ["keys", "key presses, as from a keyboard"],
  label: ({ keys }) => keys && "keys",
  actsHere: true,
  device: () => ({
    module: "uinput",
    group: "input",
    allow: "/dev/uinput",
    udevRule: 'KERNEL=="uinput", GROUP="input", MODE="0660"',
  }),
  load: () => import("./keys.ts"),
  async ask(asker, recipe) {
    const question = "Keys for clockwise (R), counter-clockwise (L) and a press (C)";
    await asker.askFor("keys", question, recipe.keys);
    // This throws if a key has an unknown name.
    (await import("./key_map.ts")).keyMapOf(asker.draft.knob.keys ?? []);
  },
}, {
  name: "mqtt",
  key: "mqttUrl",
  does: "publish to MQTT",
  choice: ["mqtt", "messages to an MQTT broker"],
  label: ({ mqttUrl }) => mqttUrl && `MQTT at ${mqttUrl.host}`,
  actsHere: false,
  gives: "an MQTT message",
  load: () => import("./mqtt/open.ts"),
  ask: async (asker, recipe) => (await import("./mqtt/ask.ts")).ask(asker, recipe),
}, {
  name: "exec",
  key: "exec",
  does: "run a command",
  choice: ["command", "a shell command at each event"],
  label: ({ exec }) => exec && "a command",
  actsHere: true,
  gives: "the command",
  load: () => import("./exec.ts"),
  ask: (asker) => asker.askFor("exec", "The command (it can use $KNOB_EVENT and $KNOB_TURN)"),
}, {
  name: "player",
  key: "player",
  does: "control a music player",
  choice: ["player", "a music player (MPD): volume, play and pause, next and previous"],
  label: ({ player, mpd, volume }) => player && `MPD at ${formatPlace(mpdOf(mpd, volume))}`,
  actsHere: true,
  controls: ({ mpd, volume }) => serverAt(mpdOf(mpd, volume)),
  load: () => import("./player/open.ts"),
  ask: async (asker) => (await import("./player/ask.ts")).ask(asker),
}, {
  name: "web",
  key: "webPort",
  does: "serve a web page",
  choice: ["web", "a web page, and a stream of events for your own pages"],
  label: ({ webAddress: hostname, webPort: port }) =>
    port === undefined ? undefined : `http://${formatEndpoint({ hostname, port })}/`,
  actsHere: true,
  gives: "the web page",
  controls: ({ webPort }) => webPort,
  load: () => import("./web/open.ts"),
  ask: (asker) => asker.askFor("webPort", "The web page's port", "8080"),
}];

/** The outputs that are on. */
export function outputsOf(settings: Settings): OutputRow[] {
  return OUTPUTS.filter((row) => row.label(settings));
}

/** A password is part of it, because MPD can give each password other rights. */
function serverAt({ at, password }: MpdPlace): unknown {
  return [typeof at === "string" ? at : identityOf(at), password];
}
