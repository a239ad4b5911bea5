// Reads /dev, /proc and /sys through libc, because Deno's own calls need --allow-all there.
import { fromC, libc, toC } from "./libc.ts";

/** The offset of `d_name` in a struct dirent. */
const NAME_OFFSET = 19;
const W_OK = 2;

export function exists(path: string): boolean {
  return libc().access(toC(path), 0) === 0;
}

export function mayWrite(path: string): boolean {
  return libc().access(toC(path), W_OK) === 0;
}

/** The names in a folder, or none if it cannot be read. */
export function namesIn(path: string): string[] {
  const folder = libc().opendir(toC(path));
  if (!folder) return [];
  const names = [];
  for (let entry; (entry = libc().readdir(folder));) {
    names.push(fromC(Deno.UnsafePointer.offset(entry, NAME_OFFSET)));
  }
  libc().closedir(folder);
  return names;
}

/** The first `maxBytes` of a file as trimmed text, or "" if the file cannot be read. */
export function textIn(path: string, maxBytes = 64): string {
  const bytes = new Uint8Array(maxBytes);
  const file = libc().open(toC(path), 0);
  const length = Number(libc().read(file, bytes, BigInt(bytes.length)));
  libc().close(file);
  return String.fromCharCode(...bytes.subarray(0, Math.max(0, length))).trim();
}
