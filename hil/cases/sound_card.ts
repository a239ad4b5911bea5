// A stand-in for a sound card: ALSA's loopback driver, with controls like those of real cards.
// `alsactl restore` creates each control that its file marks as user-defined.

export const CARD = "Loopback";

interface Shape {
  readonly name: string;
  readonly range: string;
  readonly channels: number;
  /** The dB scale as four hex words: type 1, length 8, lowest dB, and mute flag with step. */
  readonly scale?: string;
  readonly hasSwitch?: boolean;
}

/** A Pi's built-in control: -102.39 to +4 dB in steps of 0.01 dB. The lowest step mutes. */
export const PI: Shape = {
  name: "PCM",
  range: "-10239 - 400",
  channels: 1,
  scale: "0000000100000008ffffd80100010001",
  hasSwitch: true,
};
/** The control of a PCM512x DAC: -103.5 to 0 dB in steps of 0.5 dB. */
export const DAC: Shape = {
  name: "Digital",
  range: "0 - 207",
  channels: 2,
  scale: "0000000100000008ffffd79200010032",
  hasSwitch: true,
};
export const COARSE: Shape = { name: "Coarse", range: "0 - 7", channels: 2 };

/** The shell commands that give the card these controls. */
export function addControls(...shapes: Shape[]): string {
  const controls = shapes.flatMap(({ name, range, channels, scale, hasSwitch }) => {
    const control = (kind: string, value: string, type: string) =>
      `iface MIXER name "${name} Playback ${kind}" value [ ${`${value} `.repeat(channels)}] ` +
      `comment { access "read write user" count ${channels} type ${type} }`;
    const volume = control(
      "Volume",
      "0",
      `INTEGER range "${range}"${scale ? ` tlv "${scale}"` : ""}`,
    );
    return hasSwitch ? [volume, control("Switch", "true", "BOOLEAN")] : [volume];
  });
  const state = controls.map((control, i) => `control.${100 + i} { ${control} }`).join(" ");
  return `echo 'state.${CARD} { ${state} }' >/tmp/card.state
    alsactl --no-ucm --no-init-fallback --file /tmp/card.state restore ${CARD}`;
}

/** Each channel's percent in what `amixer -M` printed, which is alsamixer's scale. */
export function percentsIn(text: string): number[] {
  return [...text.matchAll(/\[(\d+)%\]/g)].map(([, percent]) => Number(percent));
}
