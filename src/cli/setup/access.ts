// The files that let the service reach what its knobs drive, and no more.
import type { Settings } from "../../settings/table.ts";

// The package's postrm removes these at a purge.
const DROP_IN = "/etc/systemd/system/rotary-knob.service.d/setup.conf";
const UDEV_RULE = "/etc/udev/rules.d/60-rotary-knob-keys.rules";
const HEADER = "# Written by `rotary-knob setup`, which replaces this file each time.\n";

/** Each file with its text, or with `undefined` if it is not needed. */
export function accessFiles(
  knobs: readonly Pick<Settings, "keys" | "volume">[],
): Map<string, string | undefined> {
  const hasKeys = knobs.some(({ keys }) => keys);
  const hasCard = knobs.some(({ volume }) => volume?.kind === "alsa");
  const dropIn = (hasCard ? allow("snd", "audio", "char-alsa") : "") +
    (hasKeys ? allow("uinput", "input", "/dev/uinput") : "");
  const rule = 'KERNEL=="uinput", GROUP="input", MODE="0660"\n';
  return new Map([
    [DROP_IN, dropIn ? HEADER + dropIn : undefined],
    [UDEV_RULE, hasKeys ? HEADER + rule : undefined],
  ]);
}

/** systemd allows only devices that the kernel knows as the unit starts, so the module comes first. */
function allow(module: string, group: string, device: string): string {
  const loader = `modprobe@${module}.service`;
  return `[Unit]\nWants=${loader}\nAfter=${loader}\n` +
    `[Service]\nSupplementaryGroups=${group}\nDeviceAllow=${device} rw\n`;
}
