// What the user should know about the volume of an MPD.
import type { Advice } from "./mixer.ts";

const SEVERAL_OUTPUTS = "MPD has several outputs. It reports their average volume, and a turn " +
  "sets them all to one level, so an output can jump. If another program sets the sound card " +
  "directly, use --volume alsa";
const PULSE_IS_IDLE = "MPD has no volume until it plays, because it uses its pulse output " +
  "(PulseAudio or PipeWire). Start playback, and the knob can change the volume";
const MAYBE_IDLE = "MPD has no volume now. Some outputs have one only during playback. " +
  "If there is none then either, set mixer_type in mpd.conf";
const NO_MIXER = 'MPD is playing but has no volume; set mixer_type in mpd.conf, such as "software"';

/** `outputs` is MPD's answer to the command of that name. */
export function adviceOnMpd(
  outputs: string,
  { hasVolume, isPlaying }: { hasVolume: boolean; isPlaying: boolean },
): Advice {
  // Each output has lines such as "outputid: 0", "plugin: pulse" and "outputenabled: 1".
  const all = outputs.split(/^outputid:/m).slice(1).map((text) => text.split("\n"));
  const notes = all.length > 1 ? [SEVERAL_OUTPUTS] : [];
  if (hasVolume) return { notes };
  if (isPlaying) return { notes, noVolume: { cause: NO_MIXER, isTemporary: false } };
  const usesPulse = all.some((lines) =>
    lines.includes("plugin: pulse") && lines.includes("outputenabled: 1")
  );
  return { notes, noVolume: { cause: usesPulse ? PULSE_IS_IDLE : MAYBE_IDLE, isTemporary: true } };
}
