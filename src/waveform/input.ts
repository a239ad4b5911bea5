import { InputError } from "../errors.ts";
import { MAX_UNPACKED_BYTES } from "./limits.ts";

const CHUNK = 1 << 16;

type Readable = Pick<Deno.FsFile, "read">;

const isStandardInput = (path: string) => path === "-" || path === "/dev/stdin";

/** Whether a path can be read only once. A missing file gives false, and fails when opened. */
export async function isPipe(path: string): Promise<boolean> {
  return isStandardInput(path) || await Deno.stat(path).then(({ isFile }) => !isFile, () => false);
}

/** The bytes of a file or a pipe, which can be read again from the start. */
export class Input {
  #reader: Readable;
  #file: Deno.FsFile | undefined;
  /** What a pipe has given so far. */
  #kept: Uint8Array[] = [];
  readonly #opened = new DisposableStack();

  private constructor(reader: Readable) {
    this.#reader = reader;
  }

  /** `-` is standard input. */
  static async open(path: string): Promise<Input> {
    if (isStandardInput(path)) return new Input(Deno.stdin);
    const file = await Deno.open(path);
    const input = new Input(file);
    input.#opened.use(file);
    if ((await file.stat()).isFile) input.#file = file;
    return input;
  }

  get isPipe(): boolean {
    return !this.#file;
  }

  /** Reads from the start. A pipe's bytes are kept in memory, unless this pass is the `last`. */
  async *chunks(last = false): AsyncGenerator<Uint8Array> {
    await this.#file?.seek(0, Deno.SeekMode.Start);
    yield* last ? this.#kept.splice(0) : this.#kept.slice();
    while (true) {
      const buffer = new Uint8Array(CHUNK);
      const length = await this.#reader.read(buffer);
      if (length === null) return;
      if (!last && !this.#file) this.#kept.push(buffer.slice(0, length));
      yield buffer.subarray(0, length);
    }
  }

  /** For formats that cannot be read in one pass. A pipe is copied to a temporary file. */
  async seekable(): Promise<Deno.FsFile> {
    if (this.#file) return this.#file;
    const path = await Deno.makeTempFile({ prefix: "rotary-knob-" });
    const file = this.#opened.use(await Deno.open(path, { read: true, write: true }));
    await Deno.remove(path);
    let size = 0;
    for await (const chunk of this.chunks(true)) {
      size += chunk.length;
      if (size > MAX_UNPACKED_BYTES) {
        throw new InputError(
          "the limit for this format through a pipe is 2 GiB; give the file's path instead",
        );
      }
      for (let at = 0; at < chunk.length;) at += await file.write(chunk.subarray(at));
    }
    return this.#reader = this.#file = file;
  }

  [Symbol.dispose](): void {
    this.#opened.dispose();
  }
}
