// One row for each output. Nothing outside this folder names an output: it reads this table.
import * as udp from "./udp.ts";
import { formatEndpoint } from "../net/socket.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { entryOf, lackFor } from "../settings/letters.ts";
import { flagOf, variableOf } from "../settings/options.ts";
import { formatPlace, type Key, listenersOf, mpdOf, type Settings } from "../settings/table.ts";
import type { Asker, OutputModule } from "./output.ts";

/** A device that the service must be allowed to open. */
export interface Device {
  /** The kernel's module, the group that may open it, and its name in systemd's `DeviceAllow`. */
  readonly module: string;
  readonly group: string;
  readonly allow: string;
  /** What gives that group access, if the system does not. */
  readonly udevRule?: string;
}

export interface OutputRow {
  readonly name: string;
  /** The setting that turns it on. */
  readonly key: Key;
  /** What it does, for `--help`, and how `setup` offers it. */
  readonly does: string;
  readonly choice: readonly [word: string, help: string];
  /** The name of another output that `setup` turns on with this one. */
  readonly brings?: string;
  /** Where the events go, with no secret. It is empty if the output is off. */
  label(settings: Settings): string | undefined;
  /** Whoever can send it events can act on this machine. */
  readonly actsHere: boolean;
  device?(settings: Settings): Device | undefined;
  /** Its setting that names letters, and those letters. */
  letters?(settings: Settings): [Key, string[]];
  /** The name of another output, which does not get the events that `letters` names. */
  readonly takesLettersFrom?: string;
  /** Its settings that can hold a password. */
  readonly secrets: readonly Key[];
  /** It is loaded only if it is used, to keep a plain daemon small. */
  load(): OutputModule | Promise<OutputModule>;
  /** Its questions in `setup`. */
  ask(asker: Asker): Promise<void>;
}

/** UDP comes first, so that nothing delays its packets. `setup` numbers them in this order. */
export const OUTPUTS: readonly OutputRow[] = [{
  name: "udp",
  key: "listenerAddress",
  does: "send packets",
  choice: ["listener", "UDP packets to a program"],
  label: (settings) => listenersOf(settings).map(formatEndpoint).join(),
  actsHere: false,
  secrets: [],
  load: () => udp,
  ask: udp.ask,
}, {
  name: "volume",
  key: "volume",
  does: "move a volume",
  choice: ["volume", "a sound card, or MPD"],
  label: ({ volume, mpd }) =>
    volume &&
    `the volume of ${
      volume.kind === "mpd" ? `MPD at ${formatPlace(mpdOf(volume, mpd))}` : "a sound card"
    }`,
  actsHere: true,
  device: ({ volume }) =>
    volume?.kind === "alsa" ? { module: "snd", group: "audio", allow: "char-alsa" } : undefined,
  letters: ({ muteOn = "none" }) => ["muteOn", muteOn === "none" ? [] : [muteOn]],
  secrets: ["volume"],
  load: () => import("./volume/open.ts"),
  ask: async (asker) => (await import("./volume/ask.ts")).ask(asker),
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
  letters: ({ keys }) => ["keys", keys!.flatMap((entry) => entryOf(entry)?.[0] ?? [])],
  secrets: [],
  load: () => import("./keys.ts"),
  ask: async (asker) => (await import("./keys.ts")).ask(asker),
}, {
  name: "mqtt",
  key: "mqttUrl",
  does: "publish to MQTT",
  choice: ["mqtt", "an MQTT broker, or Home Assistant"],
  label: ({ mqttUrl }) => mqttUrl && `MQTT at ${mqttUrl.host}`,
  actsHere: false,
  secrets: ["mqttUrl", "mqttPassword", "mqttPasswordFile"],
  load: () => import("./mqtt/open.ts"),
  ask: async (asker) => (await import("./mqtt/ask.ts")).ask(asker),
}, {
  name: "exec",
  key: "exec",
  does: "run a command",
  choice: ["command", "a shell command at each event"],
  label: ({ exec }) => exec && "a command",
  actsHere: true,
  secrets: [],
  load: () => import("./exec.ts"),
  ask: (asker) => asker.askFor("exec", "The command; it gets $KNOB_EVENT and $KNOB_TURN"),
}, {
  name: "player",
  key: "player",
  does: "work a music player",
  choice: ["player", "a music player: its volume, play and pause, next and previous"],
  brings: "volume",
  label: ({ player, mpd, volume }) => player && `MPD at ${formatPlace(mpdOf(mpd, volume))}`,
  actsHere: true,
  letters: ({ player }) => ["player", [...player!.keys()]],
  takesLettersFrom: "volume",
  secrets: ["mpd"],
  load: () => import("./player/open.ts"),
  ask: async (asker) => (await import("./player/ask.ts")).ask(asker),
}];

/** The outputs that are on. */
export function outputsOf(settings: Settings): OutputRow[] {
  return OUTPUTS.filter((row) => row.label(settings));
}

/** The letters that another output takes away from this one, each with that output's setting. */
export function lettersTakenFrom({ name }: OutputRow, settings: Settings): Map<string, Key> {
  const takers = outputsOf(settings).filter((row) => row.takesLettersFrom === name);
  return new Map(takers.flatMap((row) => {
    const [key, letters] = row.letters!(settings);
    return letters.map((letter) => [letter, key]);
  }));
}

/** A warning for each letter that an output waits for, and that will never reach it. */
export function unsentLetters(settings: KnobSettings): string[] {
  return outputsOf(settings).flatMap((row) => {
    const [key, letters = []] = row.letters?.(settings) ?? [];
    return letters.flatMap((letter) => {
      const taker = lettersTakenFrom(row, settings).get(letter);
      if (taker) return `${flagOf(key!)} is ignored, because ${flagOf(taker)} has ${letter}`;
      const [lacking, value] = lackFor(letter, settings) ?? [];
      if (!lacking) return [];
      const setting = `${flagOf(lacking)} (${variableOf(lacking, settings.name)})`;
      return `${
        flagOf(key!)
      } has ${letter}, which the knob never sends; set ${setting} to ${value}`;
    });
  });
}

/** Whether this variable, shared or a knob's own, can hold a password. */
export function holdsSecret(variable: string): boolean {
  const endings = OUTPUTS.flatMap(({ secrets }) => secrets).map((key) => variableOf(key).slice(4));
  return variable.includes("RENC_") && endings.some((ending) => variable.trim().endsWith(ending));
}
