// Reads a Value Change Dump (IEEE 1364). Vectors are ignored, and x and z keep a line's last level.
import { type Batch, type Edge, type Level, opposite } from "../core/edge.ts";
import { quote } from "../errors.ts";
import { type Channel, chooseChannels } from "./channels.ts";
import { brokenAt, requireFewChannels } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import type { Lines } from "./text.ts";
import { TIME_UNITS, unitOf } from "./time.ts";

const MAX_WORDS = 64;
const MAX_DEPTH = 256;
/** The letters L, H, U and W, and `-`, come from VHDL simulators. */
const LOW = "0lL", HIGH = "1hH", UNKNOWN = "xXzZuUwW-";

export async function* readVcd(
  text: AsyncIterable<Lines>,
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  const parser = new Parser(options);
  for await (const { first, lines } of text) {
    for (let i = 0; i < lines.length; i++) parser.read(lines[i]!, first + i);
    if (parser.inBody) yield parser.take();
  }
  parser.end();
}

class Parser {
  inBody = false;
  readonly #options: WaveformOptions;
  #number = 0;
  #begun = false;
  #interrupted = false;
  /** The words of a `$command` whose `$end` has not been read yet. */
  #command: string[] | undefined;

  #scopes: string[] = [];
  #channels: Channel<string>[] = [];
  #declared = 0;
  /** For each identifier, its line (CLK, DT or SW), or -1 if it is not part of the knob. */
  #lineOf = new Map<string, number>();
  /** The nanoseconds per unit of time. */
  #tick: number | undefined;

  #origin: number | undefined;
  #time = 0;
  /** A vector's value, whose identifier is the next word. */
  #vector: string | undefined;
  #mentioned = [false, false, false];
  #edges: Edge[] = [];

  constructor(options: WaveformOptions) {
    this.#options = options;
    this.#tick = options.timeUnit && TIME_UNITS[options.timeUnit];
  }

  read(line: string, number: number): void {
    this.#number = number;
    // A title may come before the first command.
    this.#begun ||= line.trimStart().startsWith("$");
    if (!this.#begun) return;
    // In a pasted terminal, Ctrl-C and a prompt follow the data.
    this.#interrupted ||= this.inBody && line.startsWith("^C");
    if (this.#interrupted && /^#\d/.test(line)) this.#fail("the data goes on after ^C");
    if (this.#interrupted) return;
    // Most lines are one word.
    if (!/\s/.test(line)) return this.#word(line);
    for (const word of line.split(/\s+/)) this.#word(word);
  }

  take(): Batch {
    return { edges: this.#edges.splice(0), now: this.#time };
  }

  end(): void {
    if (this.#command) this.#fail(`${quote(this.#command[0]!)} has no $end`);
    if (!this.inBody) this.#fail("the file ends before $enddefinitions");
    if (this.#vector) this.#fail("the last value has no identifier");
  }

  #word(word: string): void {
    if (word === "") return;
    if (this.#command) return this.#continue(this.#command, word);
    if (this.#vector) return this.#change(this.#vector, word);
    const letter = word[0]!;
    // Some simulators leave $enddefinitions out.
    if (!this.inBody && /^(\$dumpvars|#\d+)$/.test(word)) this.#declare(["$enddefinitions"]);
    if (letter === "$") return this.#begin(word);
    if (!this.inBody) this.#fail(`expected a $command, not ${quote(word)}`);
    if (letter === "#") this.#advance(word);
    else if (word.length > 1 && "bBrRsS".includes(letter)) this.#vector = word.at(-1);
    else this.#change(letter, word.slice(1));
  }

  #begin(word: string): void {
    if (!this.inBody || word === "$comment") this.#command = [word];
    else if (word === "$dumpoff") {
      // The levels are unknown until $dumpon. `record` writes this where edges were lost.
      for (const line of [0, 1, 2]) this.#edges.push({ time: this.#time, line, level: null });
    } else if (!/^\$(dumpvars|dumpall|dumpon|end)$/.test(word)) {
      this.#fail(`${quote(word)} does not belong among the values`);
    }
  }

  #continue(command: string[], word: string): void {
    if (word === "$end") {
      this.#command = undefined;
      return this.#declare(command);
    }
    if (!/^\$(var|scope|timescale|upscope|enddefinitions)$/.test(command[0]!)) return;
    if (word === "$var" || command.push(word) > MAX_WORDS) this.#fail(`${command[0]} has no $end`);
  }

  #declare([keyword, ...words]: string[]): void {
    if (keyword === "$scope") {
      const depth = this.#scopes.push(words.slice(1).join(" ").slice(0, 80));
      if (depth > MAX_DEPTH) this.#fail(`the limit is ${MAX_DEPTH} nested scopes`);
    } else if (keyword === "$upscope") this.#scopes.pop();
    else if (keyword === "$timescale") {
      const [, count, unit = ""] = words.join("").match(/^(\d+(?:\.\d+)?)(\D+)$/) ?? [];
      this.#tick = Number(count) * (unitOf(unit) ?? NaN);
      if (!(this.#tick > 0)) {
        this.#fail(`${quote(words.join(" "))} is not a timescale such as 1 us`);
      }
    } else if (keyword === "$var") {
      const [type, size = "", id, ...name] = words;
      if (!/^\d+$/.test(size) || !name.length) this.#fail("$var needs type, size, id and name");
      requireFewChannels(++this.#declared);
      this.#lineOf.set(id!, -1);
      if (size !== "1" || /^(real|string|event)/.test(type!)) return;
      const path = [...this.#scopes, name.join(" ").replace(" [", "[")];
      this.#channels.push({ name: path.join("."), id: id! });
    } else if (keyword === "$enddefinitions") {
      if (!this.#tick) this.#fail("there is no $timescale; give --time-unit");
      chooseChannels(this.#channels, this.#options).forEach((id, line) => {
        if (id !== undefined) this.#lineOf.set(id, line);
      });
      this.inBody = true;
    }
  }

  #advance(word: string): void {
    if (!/^#\d{1,30}(\.0+)?$/.test(word)) this.#fail(`${quote(word)} is not a time in whole units`);
    const stamp = Number(word.slice(1));
    this.#origin ??= stamp;
    const time = Math.round((stamp - this.#origin) * this.#tick!);
    if (!(time >= this.#time && time < Infinity)) this.#fail(`time goes back, to ${word}`);
    this.#time = time;
  }

  #change(value: string, id: string): void {
    const line = this.#lineOf.get(id);
    const isVector = this.#vector !== undefined;
    this.#vector = undefined;
    const level: Level | undefined = LOW.includes(value) ? 0 : HIGH.includes(value) ? 1 : undefined;
    if (level === undefined && !UNKNOWN.includes(value) && !(isVector && line === -1)) {
      this.#fail(`${quote(value + id)} is not a value or a time`);
    }
    if (line === undefined) this.#fail(`no $var declares the identifier ${quote(id)}`);
    if (line === -1) return;

    const time = this.#time;
    // A file without initial values lists changes alone, so the line was at the other level.
    const isChange = !this.#mentioned[line] && time > 0;
    this.#mentioned[line] = true;
    if (level === undefined) return;
    if (isChange) this.#edges.push({ time, line, level: opposite(level) });
    this.#edges.push({ time, line, level });
  }

  #fail(cause: string): never {
    throw brokenAt(this.#number, cause);
  }
}
