// One row for each output. The daemon, `--help`, `setup` and `doctor` all read this table.
import * as udp from "./udp.ts";
import { BUTTON_EVENTS } from "../core/options.ts";
import { lettersOf } from "../core/pipeline.ts";
import { formatEndpoint } from "../net/socket.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { entryOf } from "../settings/letters.ts";
import { flagOf, variableOf } from "../settings/options.ts";
import { formatPlace, type Key, listenersOf, mpdOf, type Settings } from "../settings/table.ts";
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
  /** The event letters that the output waits for, and the setting that names them. */
  letters?(settings: Settings): [Key, string[]];
  /** The name of another output, which does not get the events that `letters` names. */
  readonly takesLettersFrom?: string;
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
  letters: ({ muteOn = "none" }) => ["muteOn", muteOn === "none" ? [] : [muteOn]],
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
  letters: ({ keys }) => ["keys", keys!.flatMap((entry) => entryOf(entry)?.[0] ?? [])],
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
  load: () => import("./mqtt/open.ts"),
  ask: async (asker, recipe) => (await import("./mqtt/ask.ts")).ask(asker, recipe),
}, {
  name: "exec",
  key: "exec",
  does: "run a command",
  choice: ["command", "a shell command at each event"],
  label: ({ exec }) => exec && "a command",
  actsHere: true,
  load: () => import("./exec.ts"),
  ask: (asker) => asker.askFor("exec", "The command (it can use $KNOB_EVENT and $KNOB_TURN)"),
}, {
  name: "player",
  key: "player",
  does: "control a music player",
  choice: ["player", "a music player (MPD): volume, play and pause, next and previous"],
  label: ({ player, mpd, volume }) => player && `MPD at ${formatPlace(mpdOf(mpd, volume))}`,
  actsHere: true,
  letters: ({ player }) => ["player", [...player!.keys()]],
  takesLettersFrom: "volume",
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
      if (taker) {
        return `${flagOf(key!)} is ignored, because ${flagOf(taker)} already uses ${letter}`;
      }
      const lack = settingNeededFor(letter, settings);
      if (!lack) return [];
      const remedy = `set ${flagOf(lack.key)} (${
        variableOf(lack.key, settings.name)
      }) to ${lack.value}`;
      return `${flagOf(key!)} has ${letter}, which the knob never sends; ${remedy}`;
    });
  });
}

/** A setting that must change for the knob to send a letter, and the value that it needs. */
interface NeededSetting {
  readonly key: Key;
  readonly value: string;
}

/** What keeps the knob from sending the letters that its outputs wait for. */
export function settingsNeeded(settings: Settings): NeededSetting[] {
  const letters = outputsOf(settings).flatMap((row) => row.letters?.(settings)[1] ?? []);
  return letters.flatMap((letter) => settingNeededFor(letter, settings) ?? []);
}

function settingNeededFor(letter: string, settings: Settings): NeededSetting | undefined {
  const [needsTurn, needsButton] = [/[RLrl]/.test(letter), !/[RL]/.test(letter)];
  if (needsTurn && settings.clkGpioPin === "none") return { key: "clkGpioPin", value: "a pin" };
  if (needsButton && settings.swGpioPin === "none") return { key: "swGpioPin", value: "a pin" };
  if (lettersOf(settings).includes(letter)) return undefined;
  if (needsTurn) return { key: "pressedTurns", value: "apart" };
  const event = BUTTON_EVENTS.find((one) => lettersOf({ buttonEvents: [one] }).includes(letter));
  return { key: "buttonEvents", value: [...settings.buttonEvents, event].join() };
}
