// Reads a settings file from the disk.
import { causeOf, InputError } from "../errors.ts";
import { parseSettings } from "./file.ts";
import type { SettingsFile } from "./options.ts";

export const PACKAGE_FILE = "/etc/default/rotary-knob";
const MAX_BYTES = 1 << 20;
/** Each line is checked for typos, which is slow. Sixteen knobs with every setting need about 1,000. */
const MAX_STATEMENTS = 2000;

export function textOfSettings(path: string): string {
  try {
    using file = Deno.openSync(path);
    const bytes = new Uint8Array(MAX_BYTES + 1);
    let size = 0;
    for (let count; (count = file.readSync(bytes.subarray(size)));) size += count;
    if (size > MAX_BYTES) throw new Error(`it is over the limit of ${MAX_BYTES} bytes`);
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

export function fileAt(path: string, text = textOfSettings(path)): SettingsFile {
  const { assignments, strays } = parseSettings(text);
  if (assignments.length + strays.length > MAX_STATEMENTS) {
    throw new InputError(
      `${path} is over the limit of ${MAX_STATEMENTS} lines that are not comments`,
    );
  }
  const values = Object.fromEntries(assignments.map(({ name, value }) => [name, value]));
  return { path, values, assignments, strays };
}
