// What `run`, `replay --send` and `listen` share.
import type { KnobInfo } from "../outputs/output.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Settings } from "../settings/table.ts";
import type { StatusSocket } from "../status/socket.ts";
import { log, logToStderr, logWarning, plain } from "./terminal.ts";

/** The status socket, if the settings ask for one. It is loaded only then. */
export async function statusSocketOf(
  { statusSocket }: Settings,
): Promise<StatusSocket | undefined> {
  if (statusSocket === undefined) return undefined;
  return (await import("../status/socket.ts")).openStatusSocket(statusSocket);
}

/** How a knob warns and logs. If standard output is JSON, the log goes to standard error. */
export function loggersFor(knob: KnobSettings, json = false): Pick<KnobInfo, "warn" | "log"> {
  const logLine = (line: string) =>
    json ? logToStderr(labelled(knob, line)) : log(`${labelled(knob, plain(line))}\n`);
  return {
    warn: (message) => logWarning(labelled(knob, message)),
    log: knob.logEnabled ? logLine : undefined,
  };
}

/** Puts the knob's name before a message, if the knob has a name. */
export function labelled({ name }: { name: string }, text: string): string {
  return name ? `${name}: ${text}` : text;
}
