import { command, KNOB_FLAG } from "./command.ts";
import { SWITCH } from "../settings/values.ts";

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
  run: async (_, flags, __, given) => (await import("../setup/session.ts")).setUp(flags, given),
});
