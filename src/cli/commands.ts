import type { Command } from "./command.ts";
import { demo } from "./demo.ts";
import { doctor } from "./doctor.ts";
import { get, set } from "./get_set.ts";
import { listen } from "./listen.ts";
import { record } from "./record.ts";
import { replay } from "./replay.ts";
import { run } from "./run.ts";
import { setup } from "./setup.ts";
import { simulate } from "./simulate.ts";
import { status } from "./status.ts";

export const COMMANDS: Record<string, Command> = {
  setup,
  run,
  status,
  replay,
  listen,
  record,
  doctor,
  get,
  set,
  simulate,
  demo,
};
