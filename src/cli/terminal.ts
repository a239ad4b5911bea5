// Standard output and error. The daemon's log never waits for a slow reader.
import { causeOf, InputError } from "../errors.ts";
import { wrap } from "../wrap.ts";

const MAX_WAITING = 1 << 18;
const REPEAT_MS = 60_000;

/** The reader of standard output has exited, as `head` does. The command then ends with exit 0. */
export class OutputClosed extends Error {}

/** Escapes control characters, so that text from a file cannot send commands to the terminal. */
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
    if (this.failure || text === "" || this.#waiting.length > MAX_WAITING) return;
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

/** The size of the terminal that a stream goes to. It is unknown for a pipe or a file. */
export function sizeOf(stream: { isTerminal(): boolean }): { columns?: number; rows?: number } {
  if (!stream.isTerminal()) return {};
  // A serial console gives its size as 0.
  const { columns, rows } = Deno.consoleSize();
  return { columns: columns || undefined, rows: rows || undefined };
}

/** Wraps text between words if the stream is a terminal, and otherwise leaves its lines whole. */
export function fitted(text: string, stream: { isTerminal(): boolean } = Deno.stdout): string {
  return wrap(text, sizeOf(stream).columns ?? Infinity);
}

/** Writes a message for the user to standard error. */
export function tell(message: string): void {
  stderr.post(`${fitted(plain(message), Deno.stderr)}\n`);
}

/** Writes a line of the daemon's log to standard error. It is never wrapped. */
export function logToStderr(line: string): void {
  stderr.post(`${plain(line)}\n`);
}

/** Says what the program guessed, or why there is no result. */
export function note(message: string): void {
  tell(`rotary-knob: note: ${message}`);
}

/** Prints a warning, unless the same one was printed within the last minute. */
export function warn(message: string): void {
  if (isNew(message)) tell(`rotary-knob: warning: ${message}`);
}

/** The same as `warn`, for the daemon's log. */
export function logWarning(message: string): void {
  if (isNew(message)) logToStderr(`rotary-knob: warning: ${message}`);
}

function isNew(warning: string): boolean {
  if (performance.now() - (warnedAt.get(warning) ?? -Infinity) < REPEAT_MS) return false;
  warnedAt.set(warning, performance.now());
  return true;
}

/** Resolves when all text so far has been written. The two streams keep no order between them. */
export async function flush(): Promise<void> {
  await Promise.all([stdout.flush(), stderr.flush()]);
}

/** Exits once the output is written, or after a moment if nobody reads it. */
export async function exit(status: number): Promise<never> {
  await Promise.race([flush(), new Promise((done) => setTimeout(done, 250))]);
  Deno.exit(status);
}
