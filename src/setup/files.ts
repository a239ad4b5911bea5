// Changes files in a way that can be undone.
import { dirname } from "node:path";
import { causeOf, ifValid, InputError } from "../errors.ts";
import { textOfSettings } from "../settings/load.ts";
import { endOfLinks, replaceFile, statIfAny } from "../system/replace_file.ts";

/**
 * Gives each file its text, or removes it, and adds the reverse step to `undo`. An existing file
 * keeps its owner and its mode, and a new file gets `newMode`.
 */
export async function changeFiles(
  files: ReadonlyMap<string, string | undefined>,
  newMode: number,
  undo: AsyncDisposableStack,
): Promise<void> {
  for (const [given, text] of files) {
    try {
      const path = await endOfLinks(given);
      const info = await statIfAny(path);
      if (!info && text === undefined) continue;
      const old = info && await Deno.readFile(path);
      const put = async (bytes?: Uint8Array) =>
        bytes
          ? (await replaceFile(path, bytes, info ?? { mode: newMode })).close()
          : await Deno.remove(path);
      if (!await statIfAny(dirname(path))) {
        await Deno.mkdir(dirname(path), { mode: 0o755 });
        undo.defer(() => Deno.remove(dirname(path)));
      }
      await put(text === undefined ? undefined : new TextEncoder().encode(text));
      undo.defer(() => put(old));
    } catch (error) {
      throw new InputError(`cannot write ${given}: ${causeOf(error)}`);
    }
  }
}

/** Changes the settings file, unless someone else has done so since it was read as `before`. */
export async function changeSettings(
  path: string,
  before: string,
  text: string,
  undo: AsyncDisposableStack,
): Promise<void> {
  // The lock keeps a second `setup` from writing between the comparison and the write.
  using folder = await Deno.open(dirname(path));
  await folder.lock(true).catch(() => {});
  if ((textIfAny(path) ?? "") !== before) {
    throw new InputError(
      `${path} was changed while setup ran, and that change would be lost; run setup again`,
    );
  }
  const restore = new AsyncDisposableStack();
  await changeFiles(new Map([[path, text]]), 0o600, restore);
  undo.defer(async () => {
    // If someone has edited the file since, restoring it would lose that edit.
    if (textIfAny(path) === text) await restore.disposeAsync();
  });
}

/** The file's text, or `undefined` if it cannot be read. */
export function textIfAny(path: string): string | undefined {
  return ifValid(() => textOfSettings(path));
}
