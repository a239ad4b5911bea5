// A small file that one process owns, and whose content is always either the old or the new.
import { InputError } from "../errors.ts";
import { replaceFile, statIfAny, writeAt } from "../system/replace_file.ts";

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
    if (!old) return this.#keep(await replaceFile(this.#path, bytes));
    if (old.nlink! > 1) return await this.#overwrite(bytes, old.size);
    // Replacing fails if the file is mounted by itself, or its folder or its owner is not ours.
    await replaceFile(this.#path, bytes, old).then(
      (file) => this.#keep(file),
      () => this.#overwrite(bytes, old.size),
    );
  }

  [Symbol.dispose](): void {
    this.#keep(undefined);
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

function isSameFile(a: Deno.FileInfo, b: Deno.FileInfo): boolean {
  return a.dev === b.dev && a.ino === b.ino;
}
