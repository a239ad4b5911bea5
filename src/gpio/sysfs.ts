// The pin numbers of the kernel's old sysfs interface, which the original Node container uses.
import { namesIn, textIn } from "../system/files.ts";
import { HEADER_LABELS } from "./chip.ts";

const HEADER_PINS = 28;
/** Since Linux 6.6, the header's base on every Pi before the 5. On a Pi 5 it varies. */
const USUAL_BASE = 512;

/** The sysfs number of pin 0 on the chip with one of these labels, if /sys has it. */
export function sysfsBase(labels: readonly string[], root = "/sys/class/gpio"): number | undefined {
  const canAsk = Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  if (Deno.build.os !== "linux" || !canAsk) return undefined;
  const chip = namesIn(root).find((name) => labels.includes(textIn(`${root}/${name}/label`)));
  return chip === undefined ? undefined : Number(textIn(`${root}/${chip}/base`));
}

/** A hint for a user who gave a sysfs number, such as 529, in place of a GPIO number. */
export function sysfsHint(number: number, base = sysfsBase(HEADER_LABELS)): string | undefined {
  if (!(number >= USUAL_BASE)) return undefined;
  // If this kernel's base is below 512, the number came from a newer system, so subtract 512.
  const pin = number - (base !== undefined && base >= USUAL_BASE ? base : USUAL_BASE);
  return `${number} looks like a sysfs number, so ` +
    (pin >= 0 && pin < HEADER_PINS
      ? `${pin} was probably meant`
      : "subtract the header's base (see /sys/class/gpio/gpiochip*/base)");
}
