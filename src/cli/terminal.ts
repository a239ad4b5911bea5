// Standard output and error. A reader that stalls or leaves never stops the knob.
import { causeOf, InputError } from "../errors.ts";

const MOST_WAITING = 1 << 18;
const REPEAT_MS = 60_000;

/** Whoever read standard output has left, as `head` does. That ends a command, and is no error. */
export class OutputClosed extends Error {}

/** Control characters spelled out, so that text from a file cannot steer the terminal. */
export function plain(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (c) => `\\u{${c.codePointAt(0)!.toString(16)}}`,
  );
}

class Stream {
  readonly #target: Pick<Deno.FsFile, "write">;
  #waiting = "";
  #writing: Promise<void> | undefined;
  failure: unknown;

  constructor(target: Pick<Deno.FsFile, "write">) {
    this.#target = target;
  }

  /** Returns at once. Text is dropped while too much is waiting. */
  post(text: string): void {
    if (this.failure || text === "" || this.#waiting.length > MOST_WAITING) return;
    this.#waiting += text;
    this.#writing ??= this.#writeAll();
  }

  async flush(): Promise<void> {
    await this.#writing;
  }

  async #writeAll(): Promise<void> {
    try {
      while (this.#waiting !== "") {
        const bytes = new TextEncoder().encode(this.#waiting);
        this.#waiting = "";
        for (let at = 0; at < bytes.length;) at += await this.#target.write(bytes.subarray(at));
      }
    } catch (error) {
      this.failure = error;
    }
    this.#writing = undefined;
  }
}

const stdout = new Stream(Deno.stdout);
const stderr = new Stream(Deno.stderr);
const warnedAt = new Map<string, number>();

/** For a command whose output is its result: waits for the reader, and loses nothing. */
export async function print(text: string): Promise<void> {
  stdout.post(text);
  await stdout.flush();
  if (stdout.failure instanceof Deno.errors.BrokenPipe) throw new OutputClosed();
  if (stdout.failure) throw new InputError(`cannot write the output: ${causeOf(stdout.failure)}`);
}

/** For the daemon's log: never waits. */
export function log(text: string): void {
  stdout.post(text);
}

/** One line for the person at the terminal, apart from the output. */
export function tell(message: string): void {
  stderr.post(`${plain(message)}\n`);
}

/** Says what the program guessed, or why there is no result. */
export function note(message: string): void {
  tell(`rotary-knob: note: ${message}`);
}

/** The same warning comes at most once a minute. */
export function warn(message: string): void {
  if (performance.now() - (warnedAt.get(message) ?? -Infinity) < REPEAT_MS) return;
  warnedAt.set(message, performance.now());
  tell(`rotary-knob: warning: ${message}`);
}

/** Exits once the output is written, or after a moment if nobody reads it. */
export async function exit(status: number): Promise<never> {
  const written = Promise.all([stdout.flush(), stderr.flush()]);
  await Promise.race([written, new Promise((done) => setTimeout(done, 250))]);
  Deno.exit(status);
}
