// What the tests share.
import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import * as fc from "fast-check";
import { Listener } from "../tools/listener.ts";
import { Process, sleep } from "../tools/process.ts";
import { RUN_FLAGS } from "../tools/script.ts";
import { VcdWriter } from "../src/waveform/vcd_writer.ts";
import { createDecoder, decode, finish } from "../src/core/decoder.ts";
import { readWaveform } from "../src/waveform/read.ts";
import { readKnobs } from "../src/settings/knobs.ts";
import { flagOf } from "../src/settings/options.ts";
import { shellWord } from "../src/system/shell_word.ts";
import { sketch } from "../src/waveform/sketch.ts";

fc.configureGlobal({ seed: Number(Deno.env.get("SEED") ?? 20261220), numRuns: 100 });
export { fc };
export { eventsAsDue } from "../tools/as_due.ts";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const CORPUS = `${ROOT}tests/corpus/`;
export const CASES = `${ROOT}tests/cases/`;

export function eventsOf(edges, options = {}, end = edges.at(-1)?.time ?? 0) {
  const { decoder, events } = decode(createDecoder(options), { edges, now: end });
  return [...events, ...finish(decoder, end)];
}

export function letters(events) {
  return events.map(({ event }) => event).join("");
}

/** The letters that a sketch decodes to. */
export function turn(text, { start, step, ...options } = {}) {
  return letters(eventsOf(sketch(text, { start, step }), options));
}

export async function edgesIn(path, options) {
  return (await Array.fromAsync(readWaveform(path, options))).flatMap(({ edges }) => edges);
}

const scratch = Deno.makeTempDirSync({ prefix: "rotary-knob-test-" });
addEventListener("unload", () => Deno.removeSync(scratch, { recursive: true }));

/** A new path, with this content if any. */
export function tempFile(content) {
  const path = `${scratch}/${crypto.randomUUID()}`;
  if (typeof content === "string") Deno.writeTextFileSync(path, content);
  else if (content) Deno.writeFileSync(path, content);
  return path;
}

export const KNOB = [Deno.execPath(), "run", "--quiet", ...RUN_FLAGS, `${ROOT}src/main.ts`];

/** The program, running. */
export function start(args, env = {}) {
  return new Process([...KNOB, ...args], { env });
}

/**
 * A daemon with no hardware: it replays its standard input, to which `play` writes a sketch. With
 * `--speed` it plays each sketch at its pace, however late it reads it. `play` only keeps sketches
 * apart, so a test must still wait for the result.
 */
export async function liveKnob(flags, env) {
  const program = start(["replay", "-", "--send", "--speed", "1", ...flags], env);
  const writer = new VcdWriter([0, 1, 2]);
  await program.write(writer.header("Synthetic") + writer.edges(sketch("")) + writer.time(1e6));
  const started = performance.now();
  let end = 1e6;
  async function play(text, options) {
    const edges = sketch(text, { ...options, start: "" });
    // The file's time keeps up with the clock, or the program would play the sketch all at once.
    end = Math.max(end, Math.round(performance.now() - started) * 1e6);
    const moved = edges.map((edge) => ({ ...edge, time: end + edge.time }));
    end = moved.at(-1).time + 50e6;
    await program.write(writer.edges(moved) + writer.time(end));
    await sleep(edges.at(-1).time / 1e6 + 100);
  }
  return Object.assign(program, { play });
}

/** The program, run to its end. */
export async function knob(args, env) {
  await using program = start(args, env);
  await program.ended();
  return program;
}

/** A shell command, in which "$@" is the program. */
export async function pipeline(script) {
  await using shell = new Process(["bash", "-o", "pipefail", "-c", script, "-", ...KNOB]);
  await shell.ended();
  return shell;
}

export function jsonLines(text) {
  return text.split("\n").filter(Boolean).map((line) => JSON.parse(line));
}

export async function freePort() {
  await using listener = await Listener.open("127.0.0.1");
  return listener.port;
}

export function values(listener) {
  return listener.heard.map(({ event, value }) => `${event}${value}`).join(" ");
}

/** The reason to skip a test that needs a program, if it is not installed. */
export function without(program) {
  const { success } = new Deno.Command("sh", { args: ["-c", `command -v ${program}`] })
    .outputSync();
  return !success && `${program} is not installed`;
}

/** The lines that gpiomon 2 prints for a sketch, on these pins. */
export function gpiomonLines(text, pins = [17, 27, 22]) {
  return sketch(text, { start: "" }).map(({ time, line, level }) =>
    `${(50 + time / 1e9).toFixed(9)}\t${level ? "rising" : "falling"}\tgpiochip0 ${pins[line]}\n`
  );
}

/** A knob's settings, from flags such as `{ step: 2 }`. */
export function settingsOf(values = {}) {
  const flags = Object.entries(values).map(([key, value]) => [flagOf(key), `${value}`]);
  return readKnobs(new Map(flags), {})[0];
}

/** How long a test waits for something before it fails. It is long, because a machine may be busy. */
export const PATIENCE_MS = 60_000;

/**
 * Reads until the value equals `expected`, or matches it if that is a regular expression, and gives
 * that value. If it never does, the last value read is the one that fails the test.
 */
export async function eventually(read, expected) {
  const check = expected instanceof RegExp ? assert.match : assert.deepEqual;
  for (const end = performance.now() + PATIENCE_MS;; await sleep(50)) {
    const value = await read();
    try {
      check(value, expected);
      return value;
    } catch (error) {
      if (performance.now() > end) throw error;
    }
  }
}

/** A command in a terminal of its own. All that it prints is in `stdout`, with \r\n after a line. */
export function inTerminal(command, { columns = 80, rows = 24, env } = {}) {
  const words = command.map(shellWord).join(" ");
  const script = `stty cols ${columns} rows ${rows}; exec ${words}`;
  return new Process(["script", "-qefc", script, "/dev/null"], { env });
}
