import { textIn } from "./files.ts";

/** Something that differs between devices and outlasts a restart, and a new container if it can. */
export function deviceId(): string {
  // A Pi's serial number is first, because copies of one SD card share the others.
  return textIn("/proc/cpuinfo", 4096).match(/^Serial\s*: 0*([1-9a-f]\w*)/m)?.[1] ||
    Deno.env.get("BALENA_DEVICE_UUID") || textIn("/etc/machine-id") ||
    textIn("/proc/sys/kernel/hostname");
}
