// Asks `setup`'s questions on standard output, and reads the answers from a terminal or a pipe.
import { InputError } from "../errors.ts";
import type { Person } from "../setup/interview.ts";
import { within } from "../waiting.ts";
import { fitted, flush, log, plain, sizeOf, warn } from "./terminal.ts";

const RETURN = 13, NEWLINE = 10, END = 4, BACKSPACE = 8, DELETE = 127, KILL_LINE = 21;

/** `isUnattended` is `--yes`: every answer is then empty. A question throws when `signal` aborts. */
export function personAtTerminal(isUnattended: boolean, signal: AbortSignal): Person {
  let shown = "";
  function write(text: string): void {
    log(shown ? `\n${text}` : text);
    shown = "";
  }
  return {
    isUnattended,
    warn,
    say: (text) => write(`${fitted(text.split("\n").map(plain).join("\n"))}\n`),
    show(text) {
      if (text === shown) return;
      // A carriage return goes back by one row only, so the line must fit into one.
      const line = text.slice(0, sizeOf(Deno.stdout).columns);
      log(shown ? `${Deno.stdout.isTerminal() ? "\r" : "\n"}${line}` : line);
      shown = text;
    },
    async ask(question, isSecret = false) {
      signal.throwIfAborted();
      if (isUnattended) return "";
      // A warning on standard error must not land in the middle of the question.
      await flush();
      const isTerminal = Deno.stdin.isTerminal();
      // Raw mode echoes nothing. With `cbreak`, Ctrl-C is still a signal.
      if (isSecret && isTerminal) Deno.stdin.setRaw(true, { cbreak: true });
      write(`${fitted(plain(question))} `);
      try {
        return await readLine(isSecret && isTerminal, signal);
      } finally {
        if (isSecret || !isTerminal || signal.aborted) log("\n");
        if (isSecret && isTerminal) Deno.stdin.setRaw(false);
      }
    },
  };
}

/** Reads one byte at a time, so that the later answers in a pipe are left for later questions. */
async function readLine(isRaw: boolean, signal: AbortSignal): Promise<string> {
  const decoder = new TextDecoder();
  const byte = new Uint8Array(1);
  for (let line = "";;) {
    const count = await within(Infinity, Deno.stdin.read(byte), signal);
    signal.throwIfAborted();
    const code = byte[0];
    if (!count || code === END) {
      throw new InputError("the input ended; in a script, give the settings as flags, and --yes");
    }
    if (code === NEWLINE || (isRaw && code === RETURN)) return line;
    if (code === BACKSPACE || code === DELETE) line = line.replace(/.$/u, "");
    else if (code === KILL_LINE) line = "";
    else if (code !== RETURN) line += decoder.decode(byte, { stream: true });
  }
}
