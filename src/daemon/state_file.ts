// Keeps the position across restarts. Format 1 is one line of JSON: {"version":1,"position":N}.
import { causeOf, InputError, type Warn } from "../errors.ts";

const VERSION = 1;
const MOST_BYTES = 4096;
/** SD cards wear out, so changes are gathered for this long. */
const DELAY_MS = 3000;

/** The saved position, if there is one. A file that cannot be understood is set aside. */
export async function loadPosition(path: string, warn: Warn): Promise<number | undefined> {
  try {
    const { isFile, size } = await Deno.stat(path);
    if (!isFile) throw new InputError(`the state file ${path} must be a plain file`);
    const position = size <= MOST_BYTES ? parse(await Deno.readTextFile(path)) : undefined;
    if (position !== undefined) return position;
    const aside = `${path}.damaged-${Date.now()}`;
    await Deno.rename(path, aside);
    warn(`the state file is damaged or from a later release; it was set aside as ${aside}`);
  } catch (error) {
    if (error instanceof InputError) throw error;
    if (error instanceof Deno.errors.NotFound) return;
    warn(`cannot restore the position from ${path}: ${causeOf(error)}`);
  }
}

function parse(text: string): number | undefined {
  try {
    // `trim` also takes away an editor's byte-order mark.
    const { version, position } = JSON.parse(text.trim());
    return version === VERSION && (position | 0) === position ? position : undefined;
  } catch {
    return undefined;
  }
}

/** Saves in the background, a few seconds after a change. */
export class PositionSaver {
  readonly #path: string;
  readonly #warn: Warn;
  #position: number;
  #saved: number | undefined;
  #timer?: ReturnType<typeof setTimeout>;
  #saving: Promise<void> = Promise.resolve();

  constructor(path: string, position: number, saved: number | undefined, warn: Warn) {
    this.#path = path;
    this.#position = position;
    this.#saved = saved;
    this.#warn = warn;
  }

  update(position: number): void {
    this.#position = position;
    if (position !== this.#saved) this.#timer ??= setTimeout(() => this.flush(), DELAY_MS);
  }

  flush(): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    return this.#saving = this.#saving.then(() => this.#save());
  }

  async #save(): Promise<void> {
    const position = this.#position;
    if (position === this.#saved) return;
    // Whole on the disk before it takes the name, so that a crash leaves the old file or the new.
    const draft = `${this.#path}.new`;
    try {
      await Deno.writeTextFile(draft, `${JSON.stringify({ version: VERSION, position })}\n`);
      using file = await Deno.open(draft, { write: true });
      await file.sync();
      await Deno.rename(draft, this.#path);
      this.#saved = position;
    } catch (error) {
      this.#warn(`cannot save the position to ${this.#path}: ${causeOf(error)}`);
    }
  }
}
