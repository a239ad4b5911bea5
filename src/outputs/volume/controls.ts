// Which of a card's controls is its volume, and what its owner should know of that one.
import type { Control } from "../../system/asound.ts";

type Shape = Pick<Control, "name" | "isOn" | "min" | "decibelsAt">;

/** These feed every output. The first three are so on any card, and the others on those we know. */
const SURE = ["master", "pcm", "digital"], FEEDS_ALL = [...SURE, "playback", "dac"];
const ONE_OUTPUT = ["speaker", "headphone", "lineout", "line out"];
/** These mix an input into the output. Raising one could make it howl. */
const INPUT = /^(line|aux|cd|video|phone)$|\b(mic|line in|capture|boost|bypass|sidetone|beep)\b/;
/** A control whose lowest step is louder than this, in dB, can still be heard there. */
const SILENT = -50;

/** A name's end may be a space, which is easily lost, so an exact match only comes first. */
export function named<T extends Shape>(controls: readonly T[], name: string): T | undefined {
  const loose = (text: string) => text.trim().toLowerCase().replace(/\s*,/, ",").replace(/,0$/, "");
  return controls.find((one) => one.name === name) ??
    controls.find((one) => loose(one.name) === loose(name));
}

/** The control that feeds every output, or else an output's that is switched on. */
export function mainOf<T extends Shape>(controls: readonly T[]): T | undefined {
  if (controls.length === 1) return controls[0];
  const outputs = controls.filter((one) => !INPUT.test(baseName(one)));
  const among = (names: string[]) =>
    names.flatMap((name) => outputs.filter((one) => baseName(one) === name));
  const others = [...among(ONE_OUTPUT), ...outputs];
  // A second control of a name lies in series with the first, so it is no other output.
  const isHeard = (one: T) => one.isOn !== false && !/,\d+$/.test(one.name);
  return among(FEEDS_ALL)[0] ?? others.find(isHeard) ?? others[0];
}

/** `isNamed` says that the user chose the control. */
export function adviceOn(
  card: string,
  control: Shape,
  all: readonly Shape[],
  isNamed: boolean,
): string[] {
  const others = all.filter((one) => baseName(one) !== baseName(control)).map(({ name }) => name);
  const isGuess = !isNamed && others.length > 0 && !SURE.includes(baseName(control));
  const lowest = control.decibelsAt(control.min) ?? -Infinity;
  return [
    ...isGuess
      ? [
        `ALSA card ${card}: taking the control ${control.name}; it also has ${
          others.join(", ")
        }. ` +
        `To choose, set --volume to alsa:${card}:CONTROL`,
      ]
      : [],
    ...control.isOn === undefined && lowest > SILENT
      ? [
        `ALSA card ${card}: ${control.name} cannot go silent: it has no mute switch, and its lowest step is ${lowest} dB`,
      ]
      : [],
  ];
}

function baseName({ name }: Shape): string {
  return name.replace(/,\d+$/, "").trim().toLowerCase();
}
