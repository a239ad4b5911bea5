import { textIn } from "./files.ts";
import { check, libc, toC } from "./libc.ts";

const MAX_BYTES = 1 << 16;

/** Restarts this program in place (exec), with the same arguments and the current environment. */
export function startAgain(): void {
  const words = textIn("/proc/self/cmdline", MAX_BYTES).split("\0").slice(0, -1)
    .map((word) => Uint8Array.from(`${word}\0`, (byte) => byte.charCodeAt(0)));
  const pointers = words.map((word) => Deno.UnsafePointer.value(Deno.UnsafePointer.of(word)));
  check(libc().execv(toC(Deno.execPath()), BigUint64Array.of(...pointers, 0n)), "start again");
}
