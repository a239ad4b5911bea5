// A small file that one process owns, and whose content is always either the old or the new.
import { InputError } from "../errors.ts";

/** Links can point at each other for ever. */
const MOST_LINKS = 40;

export class LockedFile implements Disposable {
  readonly #path: string;
  /** The open file that carries the lock. */
  #locked: Deno.FsFile | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  /** Locks the file and gives it, or `undefined` if there is none. Throws if it is another's. */
  async open(): Promise<Deno.FsFile | undefined> {
    while (true) {
      const info = await statIfAny(this.#path);
      if (!info) return undefined;
      if (this.#locked && isSameFile(info, await this.#locked.stat())) return this.#locked;
      if (!info.isFile) throw new InputError(`the state file ${this.#path} must be a plain file`);
      // The name is looked at again, because its owner may have replaced the file just now.
      this.#keep(await this.#lock(await Deno.open(this.#path)));
    }
  }

  /** Changes the content. The file keeps its links, its owner and its mode. */
  async write(text: string): Promise<void> {
    const old = await (await this.open())?.stat();
    const bytes = new TextEncoder().encode(text);
    if (!old) return await this.#replace(bytes);
    if (old.nlink! > 1) return await this.#overwrite(bytes, old.size);
    // Replacing fails if the file is mounted by itself, or its folder or its owner is not ours.
    await this.#replace(bytes, old).catch(() => this.#overwrite(bytes, old.size));
  }

  [Symbol.dispose](): void {
    this.#keep(undefined);
  }

  /** The new file is whole on the disk, and locked, before it takes the name. */
  async #replace(bytes: Uint8Array, old?: Deno.FileInfo): Promise<void> {
    const target = await endOfLinks(this.#path);
    const path = `${target}.new`;
    await Deno.remove(path).catch(() => {});
    const draft = await this.#lock(await Deno.open(path, { write: true, createNew: true }));
    try {
      if (old) await Deno.chown(path, old.uid, old.gid);
      if (old) await Deno.chmod(path, old.mode! & 0o7777);
      await writeAt(draft, 0, bytes);
      await Deno.rename(path, target);
    } catch (error) {
      draft.close();
      await Deno.remove(path).catch(() => {});
      throw error;
    }
    this.#keep(draft);
  }

  /** JSON may end in spaces, so each of these steps leaves a file that can be read. */
  async #overwrite(bytes: Uint8Array, oldSize: number): Promise<void> {
    using file = await Deno.open(this.#path, { write: true });
    const padded = new Uint8Array(Math.max(bytes.length, oldSize)).fill(0x20);
    await writeAt(file, oldSize, padded.subarray(oldSize));
    padded.set(bytes);
    await writeAt(file, 0, padded);
    await file.truncate(bytes.length);
  }

  async #lock(file: Deno.FsFile): Promise<Deno.FsFile> {
    // Some network file systems have no locks. The position matters more than the check.
    if (await file.tryLock(true).catch(() => true)) return file;
    file.close();
    throw new InputError(
      `the state file ${this.#path} is in use by another rotary-knob; give each its own file`,
    );
  }

  #keep(file: Deno.FsFile | undefined): void {
    try {
      // A program that is just being started shares the lock, so closing alone would not free it.
      this.#locked?.unlockSync();
    } catch {
      // The file system has no locks.
    }
    this.#locked?.close();
    this.#locked = file;
  }
}

async function writeAt(file: Deno.FsFile, offset: number, bytes: Uint8Array): Promise<void> {
  await file.seek(offset, Deno.SeekMode.Start);
  for (let done = 0; done < bytes.length;) done += await file.write(bytes.subarray(done));
  await file.sync();
}

function statIfAny(path: string): Promise<Deno.FileInfo | undefined> {
  return Deno.stat(path).catch((error) => {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw error;
  });
}

function isSameFile(a: Deno.FileInfo, b: Deno.FileInfo): boolean {
  return a.dev === b.dev && a.ino === b.ino;
}

/** Unlike `realPath`, this also follows a link to a file that does not exist yet. */
async function endOfLinks(path: string): Promise<string> {
  for (let links = 0; links < MOST_LINKS; links++) {
    const target = await Deno.readLink(path).catch(() => undefined);
    if (target === undefined) break;
    path = target.startsWith("/") ? target : path.replace(/[^/]*$/, () => target);
  }
  return path;
}
