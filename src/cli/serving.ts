// What `run`, `replay --send` and `listen` share.
import type { KnobInfo } from "../outputs/output.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Settings } from "../settings/table.ts";
import type { StatusSocket } from "../status/socket.ts";
import { log, plain, tell, warn } from "./terminal.ts";

/** The status socket, if the settings ask for one. It is loaded only then. */
export async function statusSocketOf(
  { statusSocket }: Settings,
): Promise<StatusSocket | undefined> {
  if (statusSocket === undefined) return undefined;
  return (await import("../status/socket.ts")).openStatusSocket(statusSocket);
}

/** Where a knob's warnings and log go. The log stays out of an output that is JSON. */
export function voiceOf(knob: KnobSettings, json = false): Pick<KnobInfo, "warn" | "log"> {
  const logLine = (line: string) =>
    json ? tell(labelled(knob, line)) : log(`${labelled(knob, plain(line))}\n`);
  return {
    warn: (message) => warn(labelled(knob, message)),
    log: knob.logEnabled ? logLine : undefined,
  };
}

/** Among several knobs, each line begins with its knob's name. */
export function labelled({ name }: { name: string }, text: string): string {
  return name ? `${name}: ${text}` : text;
}
