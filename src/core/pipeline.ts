// The stages of the decoder, wired together.
//
//                      ┌─► phases ─► drop-outs ─► chatter ─► detents ─┐
//     edges ─► spikes ─┤          or a fixed debounce                 ├─► gestures ─► position
//                      └─► button ────────────────────────────────────┘
import {
  type Button,
  buttonDeadline,
  buttonUndecidedSince,
  createButton,
  watchButton,
} from "./button.ts";
import { chatterDeadline, type ChatterFilter, NO_CHATTER_YET, removeChatter } from "./chatter.ts";
import { createDebounce, type Debounce, debounce, debounceDeadline } from "./debounce.ts";
import { type Counter, counterDeadline, countTurns, createCounter } from "./detents.ts";
import {
  createDropOutFilter,
  dropOutDeadline,
  type DropOutFilter,
  removeDropOuts,
} from "./dropouts.ts";
import { type Batch, MS } from "./edge.ts";
import { detentsTouch, geometryOf } from "./geometry.ts";
import { clickDeadline, createInterpreter, interpret, type Interpreter } from "./gestures.ts";
import { type DecoderOptions, faultIn, withoutNulls } from "./options.ts";
import { BOTH_OPEN, type Lines, type Phase, toPhases } from "./phase.ts";
import { createPosition, type Gesture, type KnobEvent, type Position, track } from "./position.ts";
import { FIRST_GUESS } from "./rest.ts";
import {
  createSpikeFilter,
  removeSpikes,
  SPIKE,
  spikeDeadline,
  type SpikeFilter,
} from "./spikes.ts";

export interface Pipeline {
  readonly invert: boolean;
  /** A closed contact reads high. The stages then get the opposite levels of CLK and DT. */
  readonly closesHigh: boolean;
  /** The letters of the events that are wanted. */
  readonly letters: string;
  readonly spikes: SpikeFilter;
  readonly lines: Lines;
  /** What decides whether an open contact is really open. */
  readonly openFilter: DropOutFilter | Debounce;
  readonly chatter: ChatterFilter | null;
  readonly counter: Counter;
  readonly button: Button;
  readonly interpreter: Interpreter | null;
  readonly position: Position;
}

/** The result of one batch. The plot and the doctor also use the intermediate results. */
export interface Pass {
  readonly pipeline: Pipeline;
  /** The phases after filtering. A rejected phase repeats the levels before it. */
  readonly phases: readonly Phase[];
  /** Everything that the button did, including events that the settings do not send. */
  readonly presses: readonly Gesture[];
  readonly events: KnobEvent[];
}

const LETTERS = { press: "C", release: "U", hold: "H", click: "K", double: "D", repeat: "H" };

/** The letters that a decoder with these options can send. */
export function lettersOf({ buttonEvents = ["press"], pressedTurns }: DecoderOptions): string {
  return (pressedTurns === "apart" ? "RLrl" : "RL") +
    buttonEvents.map((name) => LETTERS[name]).join("");
}

export function createPipeline(given: DecoderOptions): Pipeline {
  const options = withoutNulls(given);
  const fault = faultIn(options);
  if (fault) throw new RangeError(`Cannot create a decoder: ${fault}`);
  const { debounceMs, detentAt } = options;
  const closesHigh = options.bias === "pull-down";
  const asSet = geometryOf(options);
  // Inverting both levels moves a state by half a cycle.
  const geometry = closesHigh && detentAt ? { ...asSet, first: asSet.first + 2 } : asSet;
  return {
    invert: options.invert ?? false,
    closesHigh,
    letters: lettersOf(options),
    spikes: createSpikeFilter(Math.min(SPIKE, (debounceMs ?? Infinity) * MS)),
    lines: [null, null],
    openFilter: debounceMs === undefined
      ? createDropOutFilter(options.contacts === "worn")
      : createDebounce(debounceMs * MS),
    chatter: detentsTouch(geometry) && debounceMs !== 0 ? NO_CHATTER_YET : null,
    counter: createCounter(
      geometry,
      geometry.edgesPerDetent === 4 && !detentAt ? FIRST_GUESS : null,
    ),
    button: createButton(options),
    interpreter: createInterpreter(options),
    position: createPosition(options),
  };
}

/** Passes one batch through all stages. Only `drain` gives `end`. */
export function pass(before: Pipeline, batch: Batch, end?: number): Pass {
  const { invert, closesHigh, letters } = before;
  const [spikes, clean] = removeSpikes(before.spikes, batch);
  const [lines, shown] = toPhases(before.lines, clean);
  const raw = closesHigh ? shown.map(opposite) : shown;
  const [openFilter, decided] = "wear" in before.openFilter
    ? removeDropOuts(before.openFilter, raw, clean.now)
    : debounce(before.openFilter, raw, clean.now);
  const [chatter, steady] = before.chatter
    ? removeChatter(before.chatter, decided, openFilter.waiting[0]?.time ?? clean.now)
    : [null, decided];
  const [counter, detents] = countTurns(before.counter, steady, clean.now);
  const [button, presses] = watchButton(before.button, clean, end);

  let gestures = invert ? detents.map(mirror) : detents;
  if (presses.length > 0) gestures = gestures.concat(presses).sort((a, b) => a.due - b.due);
  let { interpreter } = before;
  if (interpreter) {
    const completeUntil = Math.min(
      clean.now,
      undecidedSince({ openFilter, chatter, counter, button }),
    );
    [interpreter, gestures] = interpret(interpreter, gestures, completeUntil);
  }
  if (interpreter || presses.length > 0) {
    gestures = gestures.filter(({ event }) => letters.includes(event));
  }
  const [position, events] = track(before.position, gestures);
  const pipeline = {
    ...before,
    spikes,
    lines,
    openFilter,
    chatter,
    counter,
    button,
    interpreter,
    position,
  };
  return { pipeline, phases: closesHigh ? steady.map(opposite) : steady, presses, events };
}

/** The time after which a stage has something to decide, even with no further edge. */
export function deadlineOf(pipeline: Pipeline): number {
  const { spikes, openFilter, chatter, counter, button, interpreter } = pipeline;
  // While an edge waits in the spike filter, the later stages cannot decide anything.
  if (spikes.waiting.length > 0) return spikeDeadline(spikes);
  // A stage cannot decide while an earlier edge is undecided. That edge has its own deadline.
  const unless = (undecided: number, due: number) => due < undecided ? due : Infinity;
  return Math.min(
    "wear" in openFilter ? dropOutDeadline(openFilter) : debounceDeadline(openFilter),
    chatter ? unless(openFilter.waiting[0]?.time ?? Infinity, chatterDeadline(chatter)) : Infinity,
    counterDeadline(counter),
    buttonDeadline(button),
    interpreter ? unless(undecidedSince(pipeline), clickDeadline(interpreter)) : Infinity,
  );
}

/** Decides everything that is still waiting when a recording ends at `end`. */
export function drain(pipeline: Pipeline, end: number): Pass {
  return pass(pipeline, { edges: [], now: Infinity }, end === Infinity ? undefined : end);
}

/** The time of the earliest edge that may still become a gesture. */
function undecidedSince(
  { openFilter, chatter, counter, button }: Pick<
    Pipeline,
    "openFilter" | "chatter" | "counter" | "button"
  >,
): number {
  return Math.min(
    openFilter.waiting[0]?.time ?? Infinity,
    chatter?.waiting?.time ?? Infinity,
    counterDeadline(counter) < Infinity ? counter.since : Infinity,
    buttonUndecidedSince(button),
  );
}

function opposite(phase: Phase): Phase {
  return { ...phase, levels: phase.levels ^ BOTH_OPEN };
}

function mirror(turn: Gesture): Gesture {
  return { ...turn, event: turn.event === "R" ? "L" : "R" };
}
