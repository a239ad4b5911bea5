// The `simulate` command: knobs with no hardware, worked by a script, by keys, or by lines of input.
import type { Pass } from "../core/pipeline.ts";
import { InputError, labelled } from "../errors.ts";
import { requireApart } from "../settings/clashes.ts";
import { chooseKnob, type KnobSettings } from "../settings/knobs.ts";
import { KEY_HELP } from "../simulate/keys.ts";
import { type Cue, simulatedSources } from "../simulate/source.ts";
import { VirtualPanel } from "../simulate/virtual_panel.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { cuesFromKeys, cuesFromLines, stepsOf } from "./cues.ts";
import { eventLines } from "./format.ts";
import { sendEvents } from "./serving.ts";
import { untilStopped } from "./signals.ts";
import { flush, log, print, tell, warn } from "./terminal.ts";

const ERASE_LINE = "\x1b[K";

export const simulate = command({
  operand: "[SCRIPT...]",
  help: "simulate a knob, from a script or the keyboard",
  about: "Simulates a knob with no hardware. The settings and outputs work as on the device. " +
    "A script's words are R, L, click, double, hold, press and " +
    "release, a count as in 3R, a pause such as 500ms, and a speed such as 40/s. " +
    "If the settings have several knobs, NAME: chooses the one for the words that follow. " +
    "With no script, use the keyboard. If standard input is not a terminal, each of its " +
    "lines is a script, and is answered with `done` and the line's number.",
  examples: [
    ["rotary-knob simulate", "Turn with the arrow keys, and click with the space bar."],
    ['rotary-knob simulate "3R click 2L"', "Send R1 R2 R3 C3 L2 L1, and exit."],
    ['rotary-knob simulate "40/s 10R" --accel 5', "Turn quickly, to try acceleration."],
    ['rotary-knob simulate "left: 2R right: click" --config FILE', "Work two knobs."],
  ],
  flags: { knob: { ...KNOB_FLAG.knob, help: "simulate only this knob" }, ...JSON_FLAG },
  async run(all, { knob, json = false }, operand) {
    const knobs = knob ? [chooseKnob(all, knob)] : all;
    warnIfRunRefuses(all);
    const panel = new VirtualPanel(knobs);
    const script = operand === "-" ? "" : operand;
    const ctrlC = new AbortController();
    const stopping = AbortSignal.any([untilStopped(), ctrlC.signal]);
    let statusLine: StatusLine | undefined;
    using cleanUp = new DisposableStack();

    let cues: Iterator<Cue> | AsyncIterator<Cue>;
    if (script) cues = [{ steps: stepsOf(script, panel), givenAt: -Infinity }].values();
    else if (!Deno.stdin.isTerminal()) cues = cuesFromLines(panel, json);
    else {
      Deno.stdin.setRaw(true);
      cleanUp.defer(restoreTerminal);
      for (const line of KEY_HELP) tell(line);
      if (knobs.length > 1) tell(`Tab: go to the next of ${panel.names.join(", ")}`);
      // Otherwise the help could overwrite the line with the position.
      await flush();
      if (Deno.stdout.isTerminal() && !json) {
        statusLine = new StatusLine(panel);
        cleanUp.defer(() => log("\n"));
      }
      cues = cuesFromKeys(panel, ctrlC, () => log(statusLine?.after("") ?? ""));
    }
    let sources: ReturnType<typeof simulatedSources> | undefined;
    const served = knobs.map((settings, i) => ({
      settings,
      isRecording: script !== "",
      open(signal: AbortSignal) {
        sources ??= simulatedSources(cues, panel, signal);
        return { ...sources[i]!, description: "a simulated knob" };
      },
      onPass(pass: Pass) {
        const lines = eventLines(pass.events, settings, { json, isOneOfMany: knobs.length > 1 });
        statusLine?.update(i, pass);
        return print(statusLine?.after(lines) ?? lines);
      },
    }));
    return await sendEvents(served, stopping, json);
  },
});

/** It is only a warning, because such settings can still be simulated. */
function warnIfRunRefuses(knobs: KnobSettings[]): void {
  try {
    requireApart(knobs);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    warn(`\`run\` would refuse these settings: ${error.message}`);
  }
}

function restoreTerminal(): void {
  try {
    Deno.stdin.setRaw(false);
  } catch {
    // The terminal's window was closed, so there is nothing to restore.
  }
}

/** Keeps a line with the chosen knob's position and button below the events. */
class StatusLine {
  readonly #panel: VirtualPanel;
  readonly #states: string[] = [];
  #shown = "";

  constructor(panel: VirtualPanel) {
    this.#panel = panel;
  }

  update(knob: number, { pipeline: { position, button } }: Pass): void {
    this.#states[knob] = `Position ${position.value}, button ${button.pressed ? "down" : "up"}`;
  }

  /** The text that prints these lines of events, and the status line after them. */
  after(lines: string): string {
    const { chosen, names } = this.#panel;
    const status = labelled(
      { name: names.length > 1 ? names[chosen]! : "" },
      this.#states[chosen]!,
    );
    if (lines === "" && status === this.#shown) return "";
    this.#shown = status;
    // The cursor goes back to the left, so that a warning replaces the status line.
    return `${ERASE_LINE}${lines}${status}\r`;
  }
}
