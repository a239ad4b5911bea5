// The `simulate` command: a knob with no hardware, worked by a script, by keys, or by lines of
// input.
import type { OnPass } from "../daemon/knob.ts";
import { causeOf, InputError } from "../errors.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { checkSteps } from "../simulate/check.ts";
import { KEY_HELP, type KeyAction, parseKeys } from "../simulate/keys.ts";
import { parseScript, type Step } from "../simulate/script.ts";
import { type Request, simulatedSource } from "../simulate/source.ts";
import { linesOf } from "../waveform/text.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { eventLines } from "./format.ts";
import { sendEvents } from "./replay.ts";
import { untilStopped } from "./signals.ts";
import { flush, log, note, print, tell, warn } from "./terminal.ts";

/** How many reads of a pipe may wait. The limit keeps an endless writer from filling the memory. */
const MAX_READS_AHEAD = 16;
const BYTE_ORDER_MARK = new TextEncoder().encode("\ufeff");
const ERASE_LINE = "\x1b[K";

export const simulate = command({
  operand: "[SCRIPT...]",
  help: "simulate a knob, from a script or the keyboard",
  about: "Simulates a knob with no hardware. The settings and outputs work as on the device. " +
    "A script's words are R, L, click, double, hold, press and " +
    "release, a count as in 3R, a pause such as 500ms, and a speed such as 40/s. " +
    "With no script, use the keyboard. If standard input is not a terminal, each of its " +
    "lines is a script, and is answered with `done` and the line's number.",
  examples: [
    ["rotary-knob simulate", "Turn with the arrow keys, and click with the space bar."],
    ['rotary-knob simulate "3R click 2L"', "Send R1 R2 R3 C3 L2 L1, and exit."],
    ['rotary-knob simulate "40/s 10R" --accel 5', "Turn quickly, to try acceleration."],
  ],
  flags: { ...KNOB_FLAG, ...JSON_FLAG },
  async run(knobs, { knob, json = false }, operand) {
    const settings = chooseKnob(knobs, knob);
    const script = operand === "-" ? "" : operand;
    const ctrlC = new AbortController();
    const stopping = AbortSignal.any([untilStopped(), ctrlC.signal]);
    let onPass: OnPass = ({ events }) => print(eventLines(events, json));
    using cleanUp = new DisposableStack();

    let requests;
    if (script) requests = [{ steps: stepsOf(script, settings), givenAt: -Infinity }].values();
    else if (!Deno.stdin.isTerminal()) requests = requestsFromLines(settings, json);
    else {
      Deno.stdin.setRaw(true);
      cleanUp.defer(restoreTerminal);
      for (const line of KEY_HELP) tell(line);
      // Otherwise the help could overwrite the line with the position.
      await flush();
      requests = requestsFromKeys(settings, ctrlC);
      if (Deno.stdout.isTerminal() && !json) {
        onPass = withStatusLine();
        cleanUp.defer(() => log("\n"));
      }
    }
    return await sendEvents(() => simulatedSource(requests, settings, stopping), settings, {
      source: "a simulated knob",
      json,
      stopping,
      isRecording: script !== "",
      onPass,
    });
  },
});

function restoreTerminal(): void {
  try {
    Deno.stdin.setRaw(false);
  } catch {
    // The terminal's window was closed, so there is nothing to restore.
  }
}

function stepsOf(script: string, settings: KnobSettings): Step[] {
  const steps = parseScript(script);
  checkSteps(steps, settings).forEach(warn);
  return steps;
}

/** Prints `done` after each line's events, so that a test knows when to look at its app. */
async function* requestsFromLines(settings: KnobSettings, json: boolean): AsyncGenerator<Request> {
  async function* bytes(): AsyncGenerator<Uint8Array> {
    // Otherwise `linesOf` would wait for two bytes to guess the encoding, and hold an empty line.
    yield BYTE_ORDER_MARK;
    yield* standardInput();
  }
  let hadLines = false;
  for await (const [{ first, lines }, givenAt] of timed(linesOf(bytes()), MAX_READS_AHEAD)) {
    hadLines ||= lines.length > 0;
    for (const [i, line] of lines.entries()) {
      const onDone = () => print(json ? `{"done":${first + i}}\n` : `done ${first + i}\n`);
      let steps;
      try {
        steps = stepsOf(line, settings);
      } catch (error) {
        if (error instanceof InputError) error.message = `line ${first + i}: ${error.message}`;
        throw error;
      }
      yield { steps, givenAt, onDone };
    }
  }
  if (!hadLines) note("there is no script, and standard input is empty, so nothing was played");
}

async function* requestsFromKeys(
  settings: KnobSettings,
  ctrlC: AbortController,
): AsyncGenerator<Request> {
  async function* keys(): AsyncGenerator<Exclude<KeyAction, "stop">> {
    let unfinished = "";
    for await (const bytes of standardInput()) {
      const { actions, rest } = parseKeys(unfinished + new TextDecoder().decode(bytes));
      unfinished = rest;
      for (const action of actions) {
        if (action === "stop") return ctrlC.abort();
        yield action;
      }
    }
  }
  let isDown = false;
  for await (const [action, givenAt] of timed(keys(), Infinity)) {
    if (action === "quit") return;
    const move: string = action !== "toggle" ? action : isDown ? "release" : "press";
    try {
      // `0ms` replaces the default gap, so each move happens when its key was pressed.
      yield { steps: stepsOf(`0ms ${move}`, settings), givenAt };
      if (move !== "R" && move !== "L") isDown = move === "press";
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warn(error.message);
    }
  }
}

/** Unlike `Deno.stdin.readable`, this never closes a terminal that still has to be restored. */
async function* standardInput(): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(1 << 14);
  try {
    for (let count; (count = await Deno.stdin.read(buffer));) yield buffer.slice(0, count);
  } catch (error) {
    throw new InputError(`cannot read standard input: ${causeOf(error)}`);
  }
}

/** Reads ahead of its consumer, so that each item has the time at which it really arrived. */
function timed<T>(items: AsyncIterable<T>, maxAhead: number): AsyncIterable<[T, number]> {
  const stamp = new TransformStream<T, [T, number]>(
    { transform: (item, output) => output.enqueue([item, performance.now()]) },
    undefined,
    { highWaterMark: maxAhead },
  );
  return ReadableStream.from(items).pipeThrough(stamp).values({ preventCancel: true });
}

/** Prints the events, and keeps a line with the position and the button's state below them. */
function withStatusLine(): OnPass {
  let shown = "";
  return ({ events, pipeline: { position, button } }) => {
    const status = `Position ${position.value}, button ${button.pressed ? "down" : "up"}`;
    if (events.length === 0 && status === shown) return;
    shown = status;
    // The cursor goes back to the left, so that a warning replaces the status line.
    return print(`${ERASE_LINE}${eventLines(events)}${status}\r`);
  };
}
