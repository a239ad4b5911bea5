// Which settings file a command reads, and what happens if that file cannot be used.
import { ifValid, InputError } from "../errors.ts";
import { chooseKnob, type KnobSettings, readKnobs } from "../settings/knobs.ts";
import { fileAt, PACKAGE_FILE } from "../settings/load.ts";
import {
  BadLine,
  type Flags,
  NO_FILE,
  readTable,
  type SettingsFile,
  type Variables,
} from "../settings/options.ts";
import { CONFIG_FLAG } from "../settings/table.ts";
import type { Command } from "./command.ts";
import { note, warn } from "./terminal.ts";

/** Each knob's settings for this command. */
export function knobsFor(
  command: Pick<Command, "needsPackageFile">,
  flags: Flags,
  env: Variables,
  packageFile = PACKAGE_FILE,
  onFile: (file: SettingsFile) => void = () => {},
): KnobSettings[] {
  const { config } = readTable(CONFIG_FLAG, flags, env);
  if (config === "none") return readKnobs(flags, env, NO_FILE, warn);
  if (config !== undefined) {
    const file = fileNamed(config);
    onFile(file);
    return readKnobs(flags, env, file, warn);
  }
  const alone = () =>
    ifValid(() => chooseKnob(readKnobs(flags, env, NO_FILE, warn), flags.get("--knob")));
  if (!command.needsPackageFile?.(alone)) return readKnobs(flags, env, NO_FILE, warn);
  try {
    const file = fileAt(packageFile);
    onFile(file);
    return knobsInPackageFile(file, flags, env);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The user did not ask for this file, so it must not stop a command that works without it.
    const knobs = readKnobs(flags, env, NO_FILE, warn);
    if (!(error.cause instanceof Deno.errors.NotFound)) {
      warn(`ignoring the service's settings: ${error.message}`);
    }
    return knobs;
  }
}

/** As in systemd's units, a dash before the path means that the file is optional. */
export function fileNamed(config: string): SettingsFile {
  if (config[0] !== "-") return fileAt(config);
  try {
    return fileAt(config.slice(1));
  } catch (error) {
    const { cause, message } = error as Error;
    if (cause instanceof Deno.errors.NotFound) return NO_FILE;
    // A file that exists but is damaged may set a maximum volume, so that is an error.
    if (!(cause instanceof Deno.errors.PermissionDenied)) throw error;
    warn(`ignoring the settings file: ${message}`);
    return NO_FILE;
  }
}

function knobsInPackageFile(file: SettingsFile, flags: Flags, env: Variables): KnobSettings[] {
  const values = { ...file.values };
  while (true) {
    try {
      const knobs = readKnobs(flags, env, { ...file, values }, warn);
      chooseKnob(knobs, flags.get("--knob"));
      note(`using the settings in ${file.path}`);
      return knobs;
    } catch (error) {
      if (!(error instanceof BadLine)) throw error;
      warn(`${error.message}; that line is ignored`);
      delete values[error.variable];
    }
  }
}
