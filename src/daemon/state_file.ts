// Keeps the position across restarts. Format 1 is one line of JSON: {"version":1,"position":N}.
import { causeOf, InputError, type Warn } from "../errors.ts";
import { LockedFile } from "./locked_file.ts";

const VERSION = 1;
const MAX_BYTES = 4096;
/** Writing wears out an SD card, so a save waits this long. So does the retry of a failed save. */
const DELAY_MS = 3000;

export class StateFile implements AsyncDisposable {
  readonly #path: string;
  readonly #file: LockedFile;
  readonly #warn: Warn;
  readonly #delayMs: number;
  /** False until the file has been read or copied aside, so that nothing unread is overwritten. */
  #mayWrite = false;
  #position: number | undefined;
  #saved: number | undefined;
  #timer?: ReturnType<typeof setTimeout>;
  #saving: Promise<void> = Promise.resolve();

  constructor(path: string, warn: Warn, delayMs = DELAY_MS) {
    this.#path = path;
    this.#file = new LockedFile(path);
    this.#warn = warn;
    this.#delayMs = delayMs;
  }

  /** Locks the file, and returns the saved position, if there is one. */
  async load(): Promise<number | undefined> {
    try {
      const file = await this.#file.open();
      const tooBig = file && (await file.stat()).size > MAX_BYTES;
      // `trim` also removes an editor's byte-order mark.
      const text = file && !tooBig ? (await Deno.readTextFile(this.#path)).trim() : "";
      this.#position = this.#saved = parse(text);
      if (tooBig || (text !== "" && this.#saved === undefined)) await this.#copyAside();
      this.#mayWrite = true;
    } catch (error) {
      if (error instanceof InputError) throw error;
      this.#warn(
        `cannot restore the position from ${this.#path}: ${causeOf(error)}; ` +
          "the file is left as it is, and nothing is saved until a restart",
      );
    }
    return this.#saved;
  }

  /** Saves in the background, a few seconds from now. */
  update(position: number): void {
    this.#position = position;
    if (this.#mayWrite && position !== this.#saved) {
      this.#timer ??= setTimeout(() => this.flush(), this.#delayMs);
    }
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#saving = this.#saving.then(() => this.#save());
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.flush();
    clearTimeout(this.#timer);
    this.#mayWrite = false;
    this.#file[Symbol.dispose]();
  }

  async #save(): Promise<void> {
    const position = this.#position;
    if (!this.#mayWrite || position === this.#saved) return;
    try {
      await this.#file.write(`${JSON.stringify({ version: VERSION, position })}\n`);
      this.#saved = position;
    } catch (error) {
      this.#warn(`cannot save the position to ${this.#path}: ${causeOf(error)}`);
    }
    this.update(this.#position!);
  }

  async #copyAside(): Promise<void> {
    const aside = `${this.#path}.damaged-${Date.now()}`;
    await Deno.copyFile(this.#path, aside);
    this.#warn(`the state file is damaged or from a later release; it was set aside as ${aside}`);
  }
}

function parse(text: string): number | undefined {
  try {
    const { version, position } = JSON.parse(text);
    return version === VERSION && (position | 0) === position ? position : undefined;
  } catch {
    return undefined;
  }
}
