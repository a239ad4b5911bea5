import { type Edge, MS, SECOND } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { agoOf, causeOf, DeviceError, InputError } from "../errors.ts";
import { openLines } from "../gpio/live.ts";
import { inputsOf } from "../gpio/wiring.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { flagOf, type Option } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { SWITCH } from "../settings/values.ts";
import { askForRecentEdges } from "../status/ask.ts";
import { recordingOf } from "../status/recent.ts";
import { type Fit, fitOf } from "../status/recent_values.ts";
import { shellWord } from "../system/shell_word.ts";
import { VERSION } from "../version.ts";
import { VcdWriter } from "../waveform/vcd_writer.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { daemonSocket } from "./daemon_socket.ts";
import { untilStopped } from "./signals.ts";
import { logToStderr, print, tell, warn } from "./terminal.ts";

/** The time is written this often, so that the file shows a held button even after `kill -9`. */
const HEARTBEAT = 500 * MS;
/** The suggested plot shows this much of the time before the last edge. */
const PLOT_SECONDS = 5;

export const record = command({
  operand: "FILE",
  help: "save the knob's signals as a VCD file",
  about:
    "Saves the edges of CLK, DT and SW to FILE, for `replay` and `doctor`. If FILE is -, they go " +
    "to standard output. With --recent, the edges come from the running daemon. Otherwise this " +
    "command reads the pins itself, so stop the service first.",
  examples: [
    ["sudo rotary-knob record --recent knob.vcd", "After a miscount, save what the knob just did."],
    ["sudo rotary-knob record knob.vcd", "Record from now until Ctrl-C."],
  ],
  flags: {
    recent: {
      kind: SWITCH,
      help: "save the running daemon's last 20,000 edges or more, without stopping it",
    },
    force: { kind: SWITCH, help: "overwrite the file if it exists" },
    ...KNOB_FLAG,
  },
  needsPackageFile: () => true,
  readsSettingsItself: (flags) => flags.recent === true,
  async run(knobs, { knob, force, recent }, path, given) {
    if (path !== "-" && !force && await Deno.lstat(path).catch(() => false)) {
      throw new InputError(`${path} exists; name another file, or overwrite it with --force`);
    }
    // Fetch the edges, or open the pins, before creating the file. A failure then leaves an old
    // recording untouched.
    if (recent) await saveRecent(daemonSocket(given), knob, path, force);
    else await saveLive(chooseKnob(knobs, knob), path, force);
  },
});

async function saveLive(settings: KnobSettings, path: string, force = false): Promise<void> {
  using lines = await openLines(settings, warn, untilStopped());
  const writer = new VcdWriter(inputsOf(settings).map(({ line }) => line));
  const header = writer.header(`rotary-knob record: ${lines.description}`);
  await writeTo(path, force, header, async (write) => {
    tell(`recording ${lines.description}; Ctrl-C ends it`);
    for (let batch; (batch = await lines.next(lines.now() + HEARTBEAT));) {
      // The mark is a little in the past, because an edge can arrive a moment after its timestamp.
      const mark = batch.edges.length === 0 ? writer.time(batch.now - 50 * MS) : "";
      await write(writer.edges(batch.edges) + mark);
    }
    await write(writer.time(lines.now()));
  });
}

/** Saves a running knob's last edges, and tells the user what they are and how to see them. */
async function saveRecent(
  socket: string,
  knob: string | undefined,
  path: string,
  force = false,
): Promise<void> {
  const { source, recent, position } = chooseKnob(await askForRecentEdges(socket), knob);
  if (!recent) throw new DeviceError(`that daemon reads no knob: it is ${source}`);
  const recording = recordingOf(recent);
  const { edges, now } = recording;
  const lines = [...new Set(edges.map(({ line }) => line))].sort();
  const changes = edges.slice(lines.length);
  if (changes.length === 0) {
    throw new DeviceError("the knob has not moved since the daemon started");
  }

  const fit = fitOf(recording, recent.decoder, position!);
  const flags = flagsFor({ ...recent.decoder, initial: fit.initial || undefined });
  const caveats = caveatsOf(fit);
  const writer = new VcdWriter(lines);
  const origin = `rotary-knob ${VERSION} record --recent: ${source}.`;
  const comment = [origin, ...caveats, "Settings:", flags.join(" ") || "default"].join(" ");
  await writeTo(path, force, writer.header(comment) + writer.edges(edges) + writer.time(now));

  // A name that starts with a dash would be read as a flag.
  const file = path === "-" ? "FILE" : path.replace(/^-/, "./-");
  const ago = agoOf((now - changes.at(-1)!.time) / SECOND);
  const words = ["replay", file, ...flags, "--plot", "knob.svg", ...lastSeconds(changes)];
  tell(`Saved ${changes.length} edges. The last one was ${ago}.`);
  for (const caveat of caveats) tell(caveat);
  tell("To see their events with the daemon's settings, and to plot the last seconds:");
  // A command that was wrapped to the terminal's width could not be pasted.
  logToStderr(`  rotary-knob ${words.map(shellWord).join(" ")}`);
}

function caveatsOf({ from, until }: Fit): string[] {
  const time = from ?? until;
  if (time === undefined) return [];
  return [
    "The edges do not explain every position that the daemon had, as happens after a `set`. " +
    `So the replay's values ${from === undefined ? "after" : "before"} ` +
    `${(time / SECOND).toFixed(3)} s may differ from those that were sent.`,
  ];
}

/** The flags for the settings that differ from their defaults. */
function flagsFor(decoder: DecoderOptions): string[] {
  return Object.entries(decoder).flatMap(([key, value]) => {
    const { kind, default: fallback } = SETTINGS[key as keyof DecoderOptions] as Option;
    const isDefault = fallback !== undefined && `${kind.read(fallback)}` === `${value}`;
    if (value === undefined || value === null || value === false || isDefault) return [];
    return value === true ? flagOf(key) : `${flagOf(key)}=${value}`;
  });
}

function lastSeconds(changes: readonly Edge[]): string[] {
  const end = Math.ceil(changes.at(-1)!.time / SECOND + 0.2);
  return ["--from", `${Math.max(0, end - PLOT_SECONDS)}`, "--to", `${end}`];
}

/** Writes `start` in place of the file's old content, and then lets `goOn` add to it. */
async function writeTo(
  path: string,
  force: boolean,
  start: string,
  goOn?: (write: (text: string) => unknown) => unknown,
): Promise<void> {
  using file = path === "-" ? undefined : open(path, force);
  if (file && file.statSync().size > 0) {
    // A trial after the old content shows that there is room, before anything is lost. Unlike
    // renaming a new file, this keeps the file's links and owner, and works on a bind mount.
    append(file, path, start, "; it is unchanged");
    file.truncateSync();
  }
  await (file ? append(file, path, start, "") : print(start));
  await goOn?.(
    file ? (text) => append(file, path, text, "; what it holds so far is valid") : print,
  );
}

function open(path: string, force: boolean): Deno.FsFile {
  try {
    return Deno.openSync(path, { append: true, create: true, createNew: !force });
  } catch (error) {
    throw new InputError(`cannot create ${path}: ${causeOf(error)}`);
  }
}

/**
 * Writes all of the text or none, with no buffer, so that a kill at any moment leaves a valid file.
 * `outcome` ends the error message.
 */
function append(file: Deno.FsFile, path: string, text: string, outcome: string): void {
  const bytes = new TextEncoder().encode(text);
  let written = 0;
  try {
    while (written < bytes.length) written += file.writeSync(bytes.subarray(written));
  } catch (error) {
    // A full disk may have taken half a line.
    const { isFile, size } = file.statSync();
    if (isFile && written > 0) file.truncateSync(size - written);
    throw new InputError(`cannot write ${path}: ${causeOf(error)}${outcome}`);
  }
}
