// Passes the settings file's other variables on, to a command and to the libraries.
import type { SettingsFile } from "../settings/options.ts";
import { startAgain } from "../system/start_again.ts";

/** Every process has these, so a line for one of them is meant to replace it. */
const ALWAYS_SET = /^(PATH|HOME|LANG|USER|LOGNAME|SHELL)$/;
/** Deno and the system's loader read these only as a program starts. */
const READ_AT_START = /^(DENO|NODE|LD|SSL|MALLOC|GLIBC)_/;

/** If one of them is read only at the start, the program starts again and this does not return. */
export function passOnVariables({ values }: SettingsFile): void {
  const fresh = Object.entries(values).filter(([name, value]) =>
    /^(?!RENC|LOG_ENABLED$|Environment$)[a-z_]\w*$/i.test(name) && !/RENC_\w+=/.test(value) &&
    (ALWAYS_SET.test(name) || !Deno.env.has(name))
  );
  for (const [name, value] of fresh) Deno.env.set(name, value);
  if (fresh.some(([name]) => READ_AT_START.test(name))) startAgain();
}
