// Where `status` and `record --recent` find the running daemon.
import { type Flags, NO_FILE, readTable, tidyNames } from "../settings/options.ts";
import { CONFIG_FLAG, SETTINGS } from "../settings/table.ts";
import { fileNamed } from "./config.ts";

/** The package's unit sets this path. */
const SERVICE_SOCKET = "/run/rotary-knob/status";

/** Only this one setting is read, so that an error in another setting does not hide the daemon. */
export function daemonSocket(flags: Flags): string {
  const env = tidyNames(Deno.env.toObject());
  const { config = "none" } = readTable(CONFIG_FLAG, flags, env);
  const file = config === "none" ? NO_FILE : fileNamed(config);
  return readTable({ statusSocket: SETTINGS.statusSocket }, flags, env, "", file).statusSocket ??
    SERVICE_SOCKET;
}
