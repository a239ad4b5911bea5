// A small file that one process keeps locked. After a crash during a write, the file holds either
// the old content or the new content.
import { InputError } from "../errors.ts";
import { replaceFile, statIfAny, writeAt } from "../system/replace_file.ts";

export class LockedFile implements Disposable {
  readonly #path: string;
  /** The open file that carries the lock. */
  #locked: Deno.FsFile | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  /** Locks and returns the file, if it exists. Throws if another process holds the lock. */
  async open(): Promise<Deno.FsFile | undefined> {
    while (true) {
      const info = await statIfAny(this.#path);
      if (!info) return undefined;
      if (this.#locked && isSameFile(info, await this.#locked.stat())) return this.#locked;
      if (!info.isFile) throw new InputError(`the state file ${this.#path} must be a plain file`);
      // The loop then checks the path again, as another process may have just replaced the file.
      this.#keep(await this.#lock(await Deno.open(this.#path)));
    }
  }

  /** Changes the content. The file keeps its links, its owner and its mode. */
  async write(text: string): Promise<void> {
    const old = await (await this.open())?.stat();
    const bytes = new TextEncoder().encode(text);
    if (!old) return this.#keep(await replaceFile(this.#path, bytes));
    // Replacing the file would separate it from its other hard links.
    if (old.nlink! > 1) return await this.#overwrite(bytes, old.size);
    // Replacing fails if the file is a bind mount, or if another user owns the file or its folder.
    await replaceFile(this.#path, bytes, old).then(
      (file) => this.#keep(file),
      () => this.#overwrite(bytes, old.size),
    );
  }

  [Symbol.dispose](): void {
    this.#keep(undefined);
  }

  /** Writes in place. JSON may end in spaces, so padding keeps the file valid after every step. */
  async #overwrite(bytes: Uint8Array, oldSize: number): Promise<void> {
    using file = await Deno.open(this.#path, { write: true });
    const padded = new Uint8Array(Math.max(bytes.length, oldSize)).fill(0x20);
    await writeAt(file, oldSize, padded.subarray(oldSize));
    padded.set(bytes);
    await writeAt(file, 0, padded);
    await file.truncate(bytes.length);
  }

  async #lock(file: Deno.FsFile): Promise<Deno.FsFile> {
    // Some network file systems have no locks. The file is then used without a lock.
    if (await file.tryLock(true).catch(() => true)) return file;
    file.close();
    throw new InputError(
      `the state file ${this.#path} is in use by another rotary-knob; give each its own file`,
    );
  }

  #keep(file: Deno.FsFile | undefined): void {
    try {
      // A child process shares the lock between fork and exec, so closing alone may not free it.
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
