import { type SettingsFile, tidyNames } from "../settings/options.ts";
import { SWITCH } from "../settings/values.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { passOnVariables } from "./environment.ts";
import { personAtTerminal } from "./person.ts";
import { STOP_SIGNALS } from "./signals.ts";
import { note, tell } from "./terminal.ts";

const STOPPED = "Setup has stopped, and has left everything as it was.";

export const setup = command({
  help: "ask where the knob is and what it should drive, then set up the service",
  flags: {
    ...KNOB_FLAG,
    yes: {
      kind: SWITCH,
      help: "ask nothing: take the settings given as flags, and the present values for the rest",
    },
  },
  readsSettingsItself: true,
  async run(_, { knob, yes = false }, __, flags) {
    const { prepareSetup } = await import("../setup/session.ts");
    // Not `untilStopped`, which would end the process before all is undone.
    const stop = new AbortController();
    for (const name of STOP_SIGNALS) Deno.addSignalListener(name, () => stop.abort());
    const env = tidyNames(Deno.env.toObject());
    function onFile(file: SettingsFile): void {
      passOnVariables(file);
      note(`using the settings in ${file.path}`);
    }
    const setUp = prepareSetup({ knob, flags, env, onFile }, personAtTerminal(yes, stop.signal));
    try {
      if (await setUp(stop.signal)) return 0;
    } catch (error) {
      if (error !== stop.signal.reason) {
        tell(STOPPED);
        throw error;
      }
    }
    tell(STOPPED);
    return 1;
  },
});
