// `record --recent`: gets a running knob's last edges from the daemon, as the text of a VCD file.
import { type Edge, SECOND } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { agoOf, DeviceError } from "../errors.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { flagOf, type Option } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { askForRecentEdges } from "../status/ask.ts";
import { recordingOf } from "../status/recent.ts";
import { VERSION } from "../version.ts";
import { VcdWriter } from "../waveform/vcd_writer.ts";

/** The suggested plot shows this much of the time before the last edge. */
const PLOT_SECONDS = 5;

/** `advice` is for the user: what the file holds, and the commands that show it. */
export async function recentRecording(
  socket: string,
  knob: string | undefined,
  path: string,
): Promise<{ text: string; advice: string[] }> {
  const { source, recent } = chooseKnob(await askForRecentEdges(socket), knob);
  if (!recent) throw new DeviceError(`that daemon reads no knob: it is ${source}`);
  const { edges, now, position } = recordingOf(recent);
  const lines = [...new Set(edges.map(({ line }) => line))].sort();
  const changes = edges.slice(lines.length);
  if (changes.length === 0) {
    throw new DeviceError("the knob has not moved since the daemon started");
  }

  const flags = flagsFor({ ...recent.decoder, initial: position || undefined });
  const writer = new VcdWriter(lines);
  const comment = `rotary-knob ${VERSION} record --recent: ${source}. Settings: ${
    flags || "default"
  }`;
  const replay = ["rotary-knob replay", path === "-" ? "FILE" : path, flags].filter(Boolean).join(
    " ",
  );
  return {
    text: writer.header(comment) + writer.edges(edges) + writer.time(now),
    advice: [
      `Saved ${changes.length} edges. The last one was ${
        agoOf((now - changes.at(-1)!.time) / SECOND)
      }.`,
      "To see their events with the daemon's settings, and to plot the last seconds:",
      `  ${replay} --plot knob.svg ${lastSeconds(changes)}`,
    ],
  };
}

/** The flags for the settings that differ from their defaults. */
function flagsFor(decoder: DecoderOptions): string {
  return Object.entries(decoder).flatMap(([key, value]) => {
    const { kind, default: fallback } = SETTINGS[key as keyof DecoderOptions] as Option;
    const isDefault = fallback !== undefined && `${kind.read(fallback)}` === `${value}`;
    if (value === undefined || value === null || value === false || isDefault) return [];
    return value === true ? flagOf(key) : `${flagOf(key)}=${value}`;
  }).join(" ");
}

function lastSeconds(changes: readonly Edge[]): string {
  const end = Math.ceil(changes.at(-1)!.time / SECOND + 0.2);
  return `--from ${Math.max(0, end - PLOT_SECONDS)} --to ${end}`;
}
