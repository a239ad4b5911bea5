// Changes files in a way that can be undone.
import { causeOf, InputError } from "../errors.ts";

/**
 * Gives each file its text, or removes it, and puts what restores it on `undo`. A file that exists
 * keeps its owner and its mode, and a new one gets `newMode`.
 */
export function changeFiles(
  files: ReadonlyMap<string, string | undefined>,
  newMode: number,
  undo: Pick<DisposableStack, "defer">,
): void {
  for (const [given, text] of files) {
    try {
      const path = ifFound(() => Deno.realPathSync(given)) ?? given;
      const old = ifFound(() => ({ info: Deno.statSync(path), bytes: Deno.readFileSync(path) }));
      if (!old && text === undefined) continue;
      const folder = folderOf(path);
      if (!ifFound(() => Deno.statSync(folder))) {
        Deno.mkdirSync(folder, { mode: 0o755 });
        undo.defer(() => Deno.removeSync(folder));
      }
      if (text === undefined) Deno.removeSync(path);
      else replace(path, new TextEncoder().encode(text), old?.info ?? { mode: newMode });
      undo.defer(() => old ? replace(path, old.bytes, old.info) : Deno.removeSync(path));
    } catch (error) {
      throw new InputError(`cannot write ${given}: ${causeOf(error)}`);
    }
  }
}

export function folderOf(path: string): string {
  return path.replace(/[^/]*$/, "") || ".";
}

export function ifFound<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
}

/** The new file is whole on the disk before it takes the name, and is private until it is whole. */
function replace(path: string, bytes: Uint8Array, like: Partial<Deno.FileInfo>): void {
  const draft = Deno.makeTempFileSync({ dir: folderOf(path), prefix: ".rotary-knob-" });
  try {
    Deno.writeFileSync(draft, bytes);
    Deno.chownSync(draft, like.uid ?? null, like.gid ?? null);
    Deno.chmodSync(draft, like.mode! & 0o7777);
    using file = Deno.openSync(draft);
    file.syncSync();
    Deno.renameSync(draft, path);
  } catch (error) {
    Deno.removeSync(draft);
    throw error;
  }
}
