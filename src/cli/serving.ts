// What `run`, `replay --send`, `simulate` and `listen` share.
import { serve, type ServedKnob } from "../daemon/serve.ts";
import { labelled } from "../errors.ts";
import type { KnobInfo } from "../outputs/output.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { log, logToStderr, logWarning, plain } from "./terminal.ts";

/** How a knob warns and logs. If standard output is JSON, the log goes to standard error. */
export function loggersFor(knob: KnobSettings, json = false): Pick<KnobInfo, "warn" | "log"> {
  const logLine = (line: string) =>
    json ? logToStderr(labelled(knob, line)) : log(`${labelled(knob, plain(line))}\n`);
  return {
    warn: (message) => logWarning(labelled(knob, message)),
    log: knob.logEnabled ? logLine : undefined,
  };
}

/**
 * Runs the daemon on edges that come from no GPIO chip. Resolves to the exit status, which is 1 if
 * an output was refused, as by a broker for a wrong password.
 */
export async function sendEvents(
  knobs: readonly Omit<ServedKnob, "warn">[],
  stopping: AbortSignal,
  json = false,
): Promise<number> {
  let wasRefused = false;
  const onRefused = () => wasRefused = true;
  await serve(
    knobs.map((knob) => ({ ...knob, ...loggersFor(knob.settings, json), onRefused })),
    stopping,
  );
  return wasRefused && !stopping.aborted ? 1 : 0;
}
