// `record --recent`: gets a running knob's last edges from the daemon, as the text of a VCD file.
import { type Edge, SECOND } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { agoOf, DeviceError } from "../errors.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { flagOf, type Option } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { askForRecentEdges } from "../status/ask.ts";
import { recordingOf } from "../status/recent.ts";
import { type Fit, fitOf } from "../status/recent_values.ts";
import { shellWord } from "../system/shell_word.ts";
import { VERSION } from "../version.ts";
import { VcdWriter } from "../waveform/vcd_writer.ts";

/** The suggested plot shows this much of the time before the last edge. */
const PLOT_SECONDS = 5;

/** `advice` tells the user what the file holds, and `replay` is the command that shows it. */
export async function recentRecording(
  socket: string,
  knob: string | undefined,
  path: string,
): Promise<{ text: string; advice: string[]; replay: string }> {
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
  // A name that starts with a dash would be read as a flag.
  const file = path === "-" ? "FILE" : path.replace(/^-/, "./-");
  const ago = agoOf((now - changes.at(-1)!.time) / SECOND);
  const words = ["replay", file, ...flags, "--plot", "knob.svg", ...lastSeconds(changes)];
  return {
    text: writer.header(comment) + writer.edges(edges) + writer.time(now),
    advice: [
      `Saved ${changes.length} edges. The last one was ${ago}.`,
      ...caveats,
      "To see their events with the daemon's settings, and to plot the last seconds:",
    ],
    replay: `rotary-knob ${words.map(shellWord).join(" ")}`,
  };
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
