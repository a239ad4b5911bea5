import { textIn } from "./files.ts";

/** An id for this device that survives a reboot and, where possible, a new container. */
export function deviceId(): string {
  // A Pi's serial number comes first, because cloned SD cards share the other ids.
  return textIn("/proc/cpuinfo", 4096).match(/^Serial\s*: 0*([1-9a-f]\w*)/m)?.[1] ||
    Deno.env.get("BALENA_DEVICE_UUID") || textIn("/etc/machine-id") ||
    textIn("/proc/sys/kernel/hostname");
}
