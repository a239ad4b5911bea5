// A program on the device, which is this machine or one that ssh reaches.
import { shellWord } from "../src/system/shell_word.ts";
import { sleep } from "../src/waiting.ts";

export interface Launch {
  readonly env?: Record<string, string>;
  readonly ssh?: readonly string[];
  /** Leaves its standard output unread. */
  readonly unread?: boolean;
  readonly uid?: number;
}

export { sleep };

/** Whether `condition` came true within the time. */
export async function waitFor(condition: () => unknown, ms: number): Promise<boolean> {
  for (const end = performance.now() + ms; !condition(); await sleep(20)) {
    if (performance.now() > end) return false;
  }
  return true;
}

export class Process {
  stdout = "";
  stderr = "";
  /** The exit status, once it has ended and its output is read. */
  status: number | undefined;
  readonly #child: Deno.ChildProcess;
  readonly #remote: boolean;
  readonly #ended: Promise<unknown>;

  constructor(command: readonly string[], { env = {}, ssh, unread, uid }: Launch = {}) {
    const words = ["env", ...Object.entries(env).map((pair) => pair.join("=")), ...command];
    // ssh passes no signals, so we send a signal's name on standard input. A broken link ends the
    // program too.
    const script = 'exec 3<&0; (read name <&3; kill -"${name:-TERM}" $$) >/dev/null 2>&1 & ' +
      `exec ${words.map(shellWord).join(" ")}`;
    const [program, ...args] = ssh
      ? ["ssh", "-o", "BatchMode=yes", ...ssh, `exec sh -c ${shellWord(script)}`]
      : words;
    const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" } as const;
    this.#child = new Deno.Command(program!, { args, uid, gid: uid, ...pipes }).spawn();
    this.#remote = ssh !== undefined;
    this.#ended = Promise.all([
      this.#child.status,
      unread || this.#read("stdout"),
      this.#read("stderr"),
    ])
      .then(([{ code }]) => this.status = code);
  }

  get pid(): number {
    return this.#child.pid;
  }

  async signal(name: Deno.Signal): Promise<void> {
    if (!this.#remote) return this.#child.kill(name);
    await this.write(`${name.slice(3)}\n`);
  }

  /** Writes to its standard input, which stays open. */
  async write(text: string): Promise<void> {
    const writer = this.#child.stdin.getWriter();
    await writer.write(new TextEncoder().encode(text));
    writer.releaseLock();
  }

  /** Waits for its end, and gives the exit status. */
  async ended(ms = 60_000): Promise<number> {
    if (await waitFor(() => this.status !== undefined, ms)) return this.status!;
    throw new Error(`the program did not end within ${ms} ms`);
  }

  /** Waits until it has printed something like `pattern`. */
  async printed(pattern: RegExp): Promise<void> {
    const found = () => pattern.test(this.stdout) || pattern.test(this.stderr);
    await waitFor(() => found() || this.status !== undefined, 60_000);
    if (!found()) throw new Error(`expected ${pattern}, but got: ${this.stderr || "nothing"}`);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    // It may have ended a moment ago.
    if (this.status === undefined) await this.signal("SIGKILL").catch(() => {});
    await this.#ended;
    await this.#child.stdin.close().catch(() => {});
  }

  async #read(name: "stdout" | "stderr"): Promise<void> {
    for await (const text of this.#child[name].pipeThrough(new TextDecoderStream())) {
      this[name] += text;
    }
  }
}
