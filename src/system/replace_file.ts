// Replaces a file atomically: after a crash it holds either the old content or the new content.

/** Symbolic links can form a loop, so only this many are followed. */
const MAX_LINKS = 40;

/**
 * Writes `PATH.new`, locks and syncs it, and renames it to `path`. If `like` is given, the new file
 * starts private and then gets that owner and mode. The caller must close the returned file.
 */
export async function replaceFile(
  path: string,
  bytes: Uint8Array,
  like?: Partial<Deno.FileInfo>,
): Promise<Deno.FsFile> {
  const target = await endOfLinks(path);
  const draft = `${target}.new`;
  await Deno.remove(draft).catch(() => {});
  const file = await Deno.open(draft, { write: true, createNew: true, mode: like ? 0o600 : 0o666 });
  try {
    // Some network file systems have no locks.
    await file.tryLock(true).catch(() => {});
    if (like) await Deno.chown(draft, like.uid ?? null, like.gid ?? null);
    if (like) await Deno.chmod(draft, like.mode! & 0o7777);
    await writeAt(file, 0, bytes);
    await Deno.rename(draft, target);
    return file;
  } catch (error) {
    file.close();
    await Deno.remove(draft).catch(() => {});
    throw error;
  }
}

export async function writeAt(file: Deno.FsFile, offset: number, bytes: Uint8Array): Promise<void> {
  await file.seek(offset, Deno.SeekMode.Start);
  for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
  await file.sync();
}

export function statIfAny(path: string): Promise<Deno.FileInfo | undefined> {
  return Deno.stat(path).catch((error) => {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  });
}

/** Unlike `realPath`, this also follows a link to a file that does not exist yet. */
export async function endOfLinks(path: string): Promise<string> {
  for (let links = 0; links < MAX_LINKS; links++) {
    const target = await Deno.readLink(path).catch(() => undefined);
    if (target === undefined) break;
    path = target.startsWith("/") ? target : path.replace(/[^/]*$/, () => target);
  }
  return path;
}
