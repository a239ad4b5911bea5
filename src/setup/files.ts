// Changes files in a way that can be undone.
import { dirname } from "node:path";
import { causeOf, ifValid, InputError } from "../errors.ts";
import { textOfSettings } from "../settings/load.ts";
import { endOfLinks, replaceFile, statIfAny } from "../system/replace_file.ts";

/**
 * Gives each file its text, or removes it, and puts what restores it on `undo`. A file that exists
 * keeps its owner and its mode, and a new one gets `newMode`.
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

/** `undefined` if it cannot be read. */
export function textIfAny(path: string): string | undefined {
  return ifValid(() => textOfSettings(path));
}
