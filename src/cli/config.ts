// Which settings file a command reads, and what it does if that file is of no use.
import { causeOf, ifValid, InputError } from "../errors.ts";
import { type Command, CONFIG_FLAG } from "./command.ts";
import { chooseKnob, type KnobSettings, readKnobs } from "../settings/knobs.ts";
import {
  type Arguments,
  BadLine,
  NO_FILE,
  readTable,
  type SettingsFile,
  type Variables,
} from "../settings/options.ts";
import { parseSettings } from "../settings/file.ts";
import { note, warn } from "./terminal.ts";

export const PACKAGE_FILE = "/etc/default/rotary-knob";
const MOST_BYTES = 1 << 20;

type Flags = Arguments["flags"];

/** Each knob's settings for this command. */
export function knobsFor(
  command: Pick<Command, "needsPackageFile">,
  flags: Flags,
  env: Variables,
  packageFile = PACKAGE_FILE,
): KnobSettings[] {
  const { config } = readTable(CONFIG_FLAG, flags, env);
  if (config === "none") return readKnobs(flags, env);
  if (config !== undefined) {
    // As in systemd's units, a path after a dash need not be there.
    const file = config[0] === "-" ? ifValid(() => fileAt(config.slice(1))) : fileAt(config);
    return knobsWith(file ?? NO_FILE, flags, env);
  }
  const alone = () => ifValid(() => chooseKnob(readKnobs(flags, env), flags.get("--knob")));
  if (!command.needsPackageFile?.(alone)) return readKnobs(flags, env);
  try {
    return knobsInPackageFile(packageFile, flags, env);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Nobody asked for this file, so it must not stop a command line that is whole by itself.
    const knobs = readKnobs(flags, env);
    if (!(error.cause instanceof Deno.errors.NotFound)) {
      warn(`going on without the service's settings: ${error.message}`);
    }
    return knobs;
  }
}

function knobsInPackageFile(path: string, flags: Flags, env: Variables): KnobSettings[] {
  const file = fileAt(path);
  const values = { ...file.values };
  while (true) {
    try {
      const knobs = knobsWith({ ...file, values }, flags, env);
      chooseKnob(knobs, flags.get("--knob"));
      note(`using the settings in ${path}`);
      return knobs;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      warn(`${error.message}; going on without that line`);
      delete values[error.variable];
    }
  }
}

function knobsWith(file: SettingsFile, flags: Flags, env: Variables): KnobSettings[] {
  // systemd also passes the file's lines as variables. Those count as the file's, with their lines.
  const others = Object.entries(env).filter(([name, value]) => file.values[name] !== value);
  return readKnobs(flags, Object.fromEntries(others), file);
}

export function textOfSettings(path: string): string {
  try {
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(MOST_BYTES + 1);
    let size = 0;
    for (let count; (count = file.readSync(bytes.subarray(size)));) size += count;
    if (size > MOST_BYTES) throw new Error(`it is over the limit of ${MOST_BYTES} bytes`);
    const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes.subarray(0, size));
    if (text.includes("\0")) throw new Error("it is not UTF-8 text; save it as that");
    return text;
  } catch (cause) {
    const problem = cause instanceof Deno.errors.PermissionDenied
      ? `this user may not read ${path}; try sudo`
      : `cannot read ${path}: ${causeOf(cause)}`;
    throw new InputError(problem, { cause });
  }
}

export function fileAt(path: string, text = textOfSettings(path), onStray = warn): SettingsFile {
  const { assignments, strays } = parseSettings(text);
  for (const line of strays) onStray(`${path}, line ${line}, is not NAME=value, and is ignored`);
  return {
    path,
    values: Object.fromEntries(assignments.map(({ name, value }) => [name, value])),
    lines: Object.fromEntries(assignments.map(({ name, line }) => [name, line])),
  };
}
