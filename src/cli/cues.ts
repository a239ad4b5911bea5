// Reads what `simulate` should do from standard input: lines of script, or keys at a terminal.
import { causeOf, InputError } from "../errors.ts";
import { type KeyAction, parseKeys } from "../simulate/keys.ts";
import { parseScript, type Step } from "../simulate/script.ts";
import type { Cue } from "../simulate/source.ts";
import type { VirtualPanel } from "../simulate/virtual_panel.ts";
import { linesOf } from "../waveform/text.ts";
import { note, print, warn } from "./terminal.ts";

/** How many reads of a pipe may wait. The limit keeps an endless writer from filling the memory. */
const MAX_READS_AHEAD = 16;
const BYTE_ORDER_MARK = new TextEncoder().encode("\ufeff");

export function stepsOf(script: string, panel: VirtualPanel): Step[] {
  const steps = parseScript(script);
  panel.check(steps).forEach(warn);
  return steps;
}

/** Prints `done` after each line's events, so that a test knows when to look at its app. */
export async function* cuesFromLines(panel: VirtualPanel, json: boolean): AsyncGenerator<Cue> {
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
        steps = stepsOf(line, panel);
      } catch (error) {
        if (error instanceof InputError) error.message = `line ${first + i}: ${error.message}`;
        throw error;
      }
      yield { steps, givenAt, onDone };
    }
  }
  if (!hadLines) note("there is no script, and standard input is empty, so nothing was played");
}

/** `onChosen` is called after Tab has moved the hand to the next knob. */
export async function* cuesFromKeys(
  panel: VirtualPanel,
  ctrlC: AbortController,
  onChosen: () => void,
): AsyncGenerator<Cue> {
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
  /** For each knob, whether `p` is keeping its button down. */
  const isDown: boolean[] = [];
  for await (const [action, givenAt] of timed(keys(), Infinity)) {
    if (action === "quit") return;
    const { chosen, names } = panel;
    if (action === "next") {
      yield { steps: [{ does: "choose", name: names[(chosen + 1) % names.length]! }], givenAt };
      onChosen();
      continue;
    }
    const move: string = action !== "toggle" ? action : isDown[chosen] ? "release" : "press";
    try {
      // `0ms` replaces the default gap, so each move happens when its key was pressed.
      yield { steps: stepsOf(`0ms ${move}`, panel), givenAt };
      if (move !== "R" && move !== "L") isDown[chosen] = move === "press";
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
