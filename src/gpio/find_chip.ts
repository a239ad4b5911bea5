// Finds the chip, and explains why it, or one of its lines, cannot be used.
import { DeviceError, InputError, quote } from "../errors.ts";
import { type Chip, CONSUMER, HEADER_LABELS, type Libgpiod } from "./chip.ts";
import { exists } from "../system/files.ts";
import { CallError, Errno } from "../system/libc.ts";
import { sysfsBase } from "./sysfs.ts";

const MAX_CHIPS = 128;
/** Matches `4` and `gpiochip4`. */
const CHIP_NUMBER = /^(?:gpiochip)?(\d+)$/;
const CONTAINER_HINT = "in a container, pass the chip in under `devices:`";

/** `wanted` is a number, a name, a path or a label. The default is the Pi's header. */
export function openChip(library: Libgpiod, wanted?: string): Chip {
  const number = wanted?.match(CHIP_NUMBER)?.[1];
  const path = number ? `/dev/gpiochip${Number(number)}` : wanted?.includes("/") && wanted;
  if (path) {
    if (!exists(path)) throw new DeviceError(`there is no GPIO device ${path}; ${CONTAINER_HINT}`);
    return open(library, path);
  }

  const labels = wanted === undefined ? HEADER_LABELS : [wanted];
  const others: string[] = [];
  let refusal: unknown;
  for (let i = 0; i < MAX_CHIPS; i++) {
    if (!exists(`/dev/gpiochip${i}`)) continue;
    try {
      const chip = open(library, `/dev/gpiochip${i}`);
      if (labels.includes(chip.label)) return chip;
      others.push(`gpiochip${i} (${chip.label})`);
      chip[Symbol.dispose]();
    } catch (error) {
      refusal ??= error;
    }
  }
  if (refusal) throw refusal;
  if (others.length === 0) {
    throw new DeviceError(`there is no GPIO device (/dev/gpiochip*); ${CONTAINER_HINT}`);
  }
  throw new DeviceError(
    `no GPIO chip is labelled ${labels.join(" or ")}; choose with --chip: ${others.join(", ")}`,
  );
}

function open(library: Libgpiod, path: string): Chip {
  try {
    return library.open(path);
  } catch (error) {
    const denied = error instanceof CallError && [Errno.EACCES, Errno.EPERM].includes(error.errno);
    if (!denied) throw error;
    throw new DeviceError(
      `no permission to open ${path}; add the user to its group (usermod -aG gpio USER) ` +
        "and log in again, or use `group_add:` in a container",
    );
  }
}

/** Throws unless the chip has this line and it is free. */
export function requireFree(chip: Chip, name: string, pin: number): void {
  if (pin >= chip.lineCount) {
    throw new InputError(
      `the ${name} pin is ${pin}, but ${chip.path} has pins 0 to ${chip.lineCount - 1}`,
    );
  }
  const user = chip.userOf(pin);
  if (user === undefined) return;
  const base = sysfsBase([chip.label]);
  const number = base === undefined ? "its sysfs number (see /sys/class/gpio)" : base + pin;
  const remedy = user === "sysfs"
    ? `the old Node container leaves its pins exported: reboot, or write ${number} ` +
      "to /sys/class/gpio/unexport"
    : user === CONSUMER
    ? "stop the other rotary-knob, or give each its own pins"
    : "stop that program or remove its overlay, or use another pin";
  throw new DeviceError(
    `GPIO ${pin} (${name}) on ${chip.path} is busy, held by ${quote(user)}; ${remedy}`,
  );
}
