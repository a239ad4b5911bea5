// Several virtual knobs on one clock, worked by one hand. The lines of knob number N are 3N to 3N+2.
import { type Batch, LINE_NAMES } from "../core/edge.ts";
import { InputError, labelled, listed, quote } from "../errors.ts";
import { pinsOf } from "../gpio/wiring.ts";
import { checkSteps, type Simulated } from "./check.ts";
import type { Step } from "./script.ts";
import { VirtualKnob } from "./virtual_knob.ts";

export const LINES_PER_KNOB = LINE_NAMES.length;

/** What a script calls a knob that has no name. */
const UNNAMED = "knob";

export class VirtualPanel {
  readonly #settings: readonly Simulated[];
  readonly #knobs: readonly VirtualKnob[];
  /** The number of the knob that the hand is on. */
  chosen = 0;

  constructor(settings: readonly Simulated[]) {
    this.#settings = settings;
    this.#knobs = settings.map((knob) => new VirtualKnob(knob));
  }

  /** What a script calls each knob. */
  get names(): string[] {
    return this.#settings.map(({ name }) => name || UNNAMED);
  }

  /** Does `checkSteps` for each knob, with the steps that would go to it. Nothing is performed. */
  check(steps: readonly Step[]): string[] {
    let number = this.chosen;
    const byKnob = Map.groupBy(steps, (step) => number = this.#numberAt(step) ?? number);
    return [...byKnob].flatMap(([number, steps]) => {
      const knob = this.#settings[number]!;
      const label = (text: string) => this.#knobs.length > 1 ? labelled(knob, text) : text;
      try {
        return checkSteps(steps, knob).map(label);
      } catch (error) {
        if (error instanceof InputError) error.message = label(error.message);
        throw error;
      }
    });
  }

  start(): Batch {
    return joined(this.#knobs.map((knob, i) => {
      // As on the device, a line that has no pin has no level.
      const [{ edges, now }, pins] = [knob.start(), pinsOf(this.#settings[i]!)];
      return onLinesOf(i, { edges: edges.filter(({ line }) => pins[line] !== undefined), now });
    }));
  }

  /** As `VirtualKnob.perform`. */
  *perform(steps: readonly Step[], givenAt = 0, reached = 0): Generator<Batch> {
    for (const step of steps) {
      const next = this.#numberAt(step) ?? this.chosen;
      if (next !== this.chosen) this.#knobs[next]!.takeOver(this.#knobs[this.chosen]!);
      this.chosen = next;
      for (const batch of this.#knobs[next]!.perform([step], givenAt, reached)) {
        yield onLinesOf(next, batch);
      }
    }
  }

  settle(): Batch {
    return joined(this.#knobs.map((knob) => knob.settle()));
  }

  /** The number of the knob that this step chooses, if it is such a step. */
  #numberAt(step: Step): number | undefined {
    if (step.does !== "choose") return undefined;
    const wanted = step.name.toLowerCase();
    // A knob that is really named "knob" comes after the unnamed one, and wins.
    const number = this.names.findLastIndex((name) => name.toLowerCase() === wanted);
    if (number >= 0) return number;
    const choices = listed(this.names.map((name) => `${name}:`));
    throw new InputError(`there is no knob ${quote(step.name)} here; use ${choices}`);
  }
}

function onLinesOf(knob: number, { edges, now }: Batch): Batch {
  return {
    edges: edges.map((edge) => ({ ...edge, line: edge.line + knob * LINES_PER_KNOB })),
    now,
  };
}

function joined(batches: readonly Batch[]): Batch {
  const now = Math.max(...batches.map(({ now }) => now));
  return { edges: batches.flatMap(({ edges }) => edges), now };
}
