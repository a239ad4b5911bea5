// Chooses the control that is a card's main volume, and says what the user should know about it.
import type { Control } from "../../system/asound.ts";

type Shape = Pick<Control, "name" | "isOn" | "min" | "decibelsAt">;

/** A control with one of these names affects all outputs, on any card. */
const ALWAYS_MAIN = ["master", "pcm", "digital"];
/** These affect all outputs on the cards that we know, so choosing one is a guess. */
const USUALLY_MAIN = ["playback", "dac"];
const ONE_OUTPUT = ["speaker", "headphone", "lineout", "line out"];
/** Controls such as "line" or "front mic boost" mix an input in. Raising one could cause feedback. */
const INPUT = /^(line|aux|cd|video|phone)$|\b(mic|line in|capture|boost|bypass|sidetone|beep)\b/;
/** The ",1" in "PCM,1", which marks a second control of the same name. */
const INDEX = /,\d+$/;
/** A control whose lowest step is above this many dB can still be heard at 0%. */
const SILENT_DB = -50;

/** An exact match wins. Otherwise letter case is ignored, and so is a space at a name's end. */
export function named<T extends Shape>(controls: readonly T[], name: string): T | undefined {
  const loose = (text: string) => text.trim().toLowerCase().replace(/\s*,/, ",").replace(/,0$/, "");
  return controls.find((one) => one.name === name) ??
    controls.find((one) => loose(one.name) === loose(name));
}

/** The control that affects all outputs, or else that of an output which is switched on. */
export function mainOf<T extends Shape>(controls: readonly T[]): T | undefined {
  if (controls.length === 1) return controls[0];
  const outputs = controls.filter((one) => !INPUT.test(baseName(one)));
  const withNames = (names: string[]) =>
    names.flatMap((name) => outputs.filter((one) => baseName(one) === name));
  const [main] = withNames([...ALWAYS_MAIN, ...USUALLY_MAIN]);
  const others = [...withNames(ONE_OUTPUT), ...outputs];
  // A second control of the same name is in series with the first, and is not another output.
  const isAudible = (one: T) => one.isOn !== false && !INDEX.test(one.name);
  return main ?? others.find(isAudible) ?? others[0];
}

/** `isNamed` is true if the user chose the control. */
export function notesOnControl(
  card: string,
  control: Shape,
  all: readonly Shape[],
  isNamed: boolean,
): string[] {
  const notes = [];
  const others = all.filter((one) => baseName(one) !== baseName(control)).map(({ name }) => name);
  if (!isNamed && others.length > 0 && !ALWAYS_MAIN.includes(baseName(control))) {
    notes.push(
      `ALSA card ${card}: taking the control ${control.name}; it also has ${others.join(", ")}. ` +
        `This is a guess. To choose, set --volume to alsa:${card}:CONTROL`,
    );
  }
  const lowest = control.decibelsAt(control.min) ?? -Infinity;
  if (control.isOn === undefined && lowest > SILENT_DB) {
    notes.push(
      `ALSA card ${card}: ${control.name} cannot go silent: it has no mute switch, ` +
        `and its lowest step is ${lowest} dB`,
    );
  }
  return notes;
}

export function withoutIndex(name: string): string {
  return name.replace(INDEX, "");
}

function baseName({ name }: Shape): string {
  return withoutIndex(name).trim().toLowerCase();
}
