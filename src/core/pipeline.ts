// The stages of the decoder, wired together. This is the only place where that is done.
//
//                      ┌─► phases ─► drop-outs ─► detents ─┐
//     edges ─► spikes ─┤                                   ├─► position ─► events
//                      └─► button ─────────────────────────┘
import { type Button, buttonDeadline, createButton, watchButton } from "./button.ts";
import { type Counter, counterDeadline, countTurns, createCounter } from "./detents.ts";
import {
  createDropOutFilter,
  dropOutDeadline,
  type DropOutFilter,
  removeDropOuts,
} from "./dropouts.ts";
import { type Batch, MS } from "./edge.ts";
import { type DecoderOptions, faultIn } from "./options.ts";
import { type Lines, type Phase, toPhases } from "./phase.ts";
import { clamp, type Gesture, type KnobEvent, type Position, rangeOf, track } from "./position.ts";
import {
  createSpikeFilter,
  removeSpikes,
  SPIKE,
  spikeDeadline,
  type SpikeFilter,
} from "./spikes.ts";

export interface Pipeline {
  readonly invert: boolean;
  /** The letters of the button's events that are wanted. */
  readonly letters: string;
  readonly spikes: SpikeFilter;
  readonly lines: Lines;
  readonly dropOuts: DropOutFilter;
  readonly counter: Counter;
  readonly button: Button;
  readonly position: Position;
}

/** What one batch gave. The plot and the doctor also look at what went between the stages. */
export interface Pass {
  readonly pipeline: Pipeline;
  /** The phases that were believed. */
  readonly phases: readonly Phase[];
  /** All that the button did, whether its events are wanted or not. */
  readonly presses: readonly Gesture[];
  readonly events: KnobEvent[];
}

const LETTERS = { press: "C", release: "U", hold: "H" };

export function createPipeline(options: DecoderOptions): Pipeline {
  const fault = faultIn(options);
  if (fault) throw new RangeError(`Cannot create a decoder: ${fault}`);
  const { debounceMs, buttonDebounceMs, buttonEvents = ["press"], holdMs = 1000 } = options;
  const range = rangeOf(options);
  return {
    invert: options.invert ?? false,
    letters: buttonEvents.map((name) => LETTERS[name]).join(""),
    spikes: createSpikeFilter(Math.min(SPIKE, (debounceMs ?? Infinity) * MS)),
    lines: [null, null],
    dropOuts: createDropOutFilter(debounceMs && debounceMs * MS),
    counter: createCounter(options),
    button: createButton(
      options.swActiveHigh ? 1 : 0,
      buttonEvents.includes("hold") ? holdMs * MS : Infinity,
      buttonDebounceMs && buttonDebounceMs * MS,
    ),
    position: { range, value: clamp(options.initial ?? 0, range), last: null },
  };
}

export function pass(before: Pipeline, batch: Batch): Pass {
  const { invert, letters } = before;
  const [spikes, clean] = removeSpikes(before.spikes, batch);
  const [lines, raw] = toPhases(before.lines, clean);
  const [dropOuts, phases] = removeDropOuts(before.dropOuts, raw, clean.now);
  const [counter, turns] = countTurns(before.counter, phases, clean.now);
  const [button, presses] = watchButton(before.button, clean);

  let gestures = invert ? turns.map(mirror) : turns;
  if (presses.length > 0) {
    const wanted = presses.filter(({ event }) => letters.includes(event));
    gestures = gestures.concat(wanted).sort((a, b) => a.due - b.due);
  }
  const [position, events] = track(before.position, gestures);
  const pipeline = { invert, letters, spikes, lines, dropOuts, counter, button, position };
  return { pipeline, phases, presses, events };
}

/** The time after which a stage has something to decide, even with no further edge. */
export function deadlineOf({ spikes, dropOuts, counter, button }: Pipeline): number {
  // While an edge waits in the spike filter, time stands still for the stages after it.
  if (spikes.waiting.length > 0) return spikeDeadline(spikes.waiting);
  return Math.min(
    dropOutDeadline(dropOuts),
    counterDeadline(counter),
    buttonDeadline(button),
  );
}

/** Decides all that is waiting when a recording ends at `end`. */
export function drain(pipeline: Pipeline, end: number): Pass {
  const { button, letters } = pipeline;
  const wanted = button.holdAt <= end ? letters : letters.replace("H", "");
  return pass({ ...pipeline, letters: wanted }, { edges: [], now: Infinity });
}

function mirror(turn: Gesture): Gesture {
  return { ...turn, event: turn.event === "R" ? "L" : "R" };
}
