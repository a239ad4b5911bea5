import { type SettingsFile, tidyNames } from "../settings/options.ts";
import { CONFIG_FLAG } from "../settings/table.ts";
import { anyText, SWITCH } from "../settings/values.ts";
import { command, KNOB_FLAG } from "./command.ts";
import { passOnVariables } from "./environment.ts";
import { personAtTerminal } from "./person.ts";
import { STOP_SIGNALS } from "./signals.ts";
import { note, tell } from "./terminal.ts";

const STOPPED = "Setup has stopped, and has left everything as it was.";

export const setup = command({
  help: "ask where the knob is and what it should control, then start the service",
  about:
    "Asks for the knob's pins, tests the knob, and asks what it should control. Then it shows " +
    "the changes, writes /etc/default/rotary-knob and starts the service. You can give any " +
    "setting as a flag instead of an answer. A flag that turns one output on, such as --volume " +
    "or --keys, turns the other outputs off, so give a flag for every output that you want.",
  examples: [
    ["sudo rotary-knob setup", "Set up the knob, or change its settings."],
    ["sudo rotary-knob setup --knob tuning", "Add a second knob named tuning."],
    ["sudo rotary-knob setup --button next", "Add a button named next."],
    [
      "sudo rotary-knob setup --yes --edges-per-detent 4 --volume alsa --step 2",
      "Make it a volume knob, with no questions, and without turning the knob.",
    ],
  ],
  flags: {
    config: {
      ...CONFIG_FLAG.config,
      help: "the file to write. The service is started only for the package's file",
    },
    knob: { ...KNOB_FLAG.knob, help: "the knob to set up or to add, if there are several" },
    button: { kind: anyText("NAME"), help: "the button to set up or to add, in place of a knob" },
    yes: {
      kind: SWITCH,
      help:
        "ask no questions. Settings without a flag are kept, but turning one output on turns the others off",
    },
  },
  readsSettingsItself: true,
  async run(_, { knob, button, yes = false }, __, flags) {
    const { setUp } = await import("../setup/session.ts");
    // `untilStopped` would end the process before the changes are undone.
    const stop = new AbortController();
    for (const name of STOP_SIGNALS) Deno.addSignalListener(name, () => stop.abort());
    const env = tidyNames(Deno.env.toObject());
    function onFile(file: SettingsFile): void {
      passOnVariables(file);
      note(`using the settings in ${file.path}`);
    }
    const person = personAtTerminal(yes, stop.signal);
    try {
      if (await setUp({ knob, button, flags, env, onFile }, person, stop.signal)) return 0;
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
