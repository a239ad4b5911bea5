// Exports the settings file's other variables, for a command and for the libraries.
import type { SettingsFile } from "../settings/options.ts";
import { startAgain } from "../system/start_again.ts";

/** The environment usually overrides the file. These are always set, so for them the file wins. */
const ALWAYS_SET = /^(PATH|HOME|LANG|USER|LOGNAME|SHELL)$/;
/** Deno and the system's loader read these only as a program starts. */
const READ_AT_START = /^(DENO|NODE|LD|SSL|MALLOC|GLIBC)_/;

/** Our own variables, and systemd's `Environment=`, which is a mistake in this file. */
const NOT_PASSED_ON = /^(RENC_|renc_|LOG_ENABLED$|Environment$)/;

/**
 * If a variable is read only at the start, the program restarts itself and this does not return.
 */
export function passOnVariables({ assignments }: SettingsFile): void {
  const fresh = assignments.filter(({ name, damage }) =>
    // A second setting in the value could be a password.
    !NOT_PASSED_ON.test(name) && damage !== "second setting" &&
    (ALWAYS_SET.test(name) || !Deno.env.has(name))
  );
  for (const { name, value } of fresh) Deno.env.set(name, value);
  if (fresh.some(({ name }) => READ_AT_START.test(name))) startAgain();
}
