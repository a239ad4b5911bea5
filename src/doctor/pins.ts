// The pins of a Raspberry Pi's header, and what else they may be used for. The kernel does not always
// show such a pin as busy.
import { inputsOf, type Wiring } from "../gpio/wiring.ts";

const USES: [first: number, last: number, use: string][] = [
  [0, 1, "a HAT's EEPROM"],
  [2, 3, "the I2C bus, which most sound cards need"],
  [7, 11, "the SPI bus"],
  [14, 15, "the serial port"],
  [18, 21, "the I2S bus of a sound card"],
];

/** The GPIO numbers that have none of those uses, in the order in which `setup` offers them. */
export const SPARE_PINS: readonly number[] = [5, 6, 13, 23, 24, 25, 12, 16, 26, 17, 27, 22, 4];

/** The place on the 40-pin header of GPIO 0, GPIO 1 and so on. */
// deno-fmt-ignore
const HEADER = [
  27, 28, 3, 5, 7, 29, 31, 26, 24, 21, 19, 23, 32, 33,
  8, 10, 36, 11, 12, 35, 38, 40, 15, 16, 18, 22, 37, 13,
];

export function placeOnHeader(pin: number): string {
  if (HEADER[pin]) return `GPIO ${pin} is pin ${HEADER[pin]} of a Pi's header.`;
  const meant = HEADER.includes(pin) ? ` Pin ${pin} there is GPIO ${HEADER.indexOf(pin)}.` : "";
  return `GPIO ${pin} is not on a Pi's header.${meant}`;
}

/** `cards` are the names of the sound cards. An older DigiAMP+ calls itself "IQaudIODAC". */
export function pinWarnings(wiring: Wiring, cards: readonly string[]): string[] {
  const hasAmplifier = cards.some((name) => /digiamp|iqaudiodac/i.test(name));
  const uses: typeof USES = hasAmplifier ? [...USES, [22, 22, "the mute of a DigiAMP+"]] : USES;
  return inputsOf(wiring).flatMap(({ name, pin }) =>
    uses.filter(([first, last]) => pin >= first && pin <= last).map(([, , use]) =>
      `a Pi uses GPIO ${pin} (${name}) for ${use}; if yours does, choose another pin`
    )
  );
}
