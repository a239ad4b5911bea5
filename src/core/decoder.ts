// The whole core in one function: edges and the time in, events and the next deadline out.
import { type Button, buttonDeadline, createButton, watchButton } from "./button.ts";
import { createDebouncer, debounce, debounceDeadline, type Debouncer } from "./debounce.ts";
import { type Batch, MS } from "./edge.ts";
import { type DecoderOptions, faultIn } from "./options.ts";
import type { Packet } from "./packet.ts";
import {
  clamp,
  type Gesture,
  type KnobEvent,
  lapseBetween,
  type Position,
  rangeOf,
  track,
} from "./position.ts";
import { countTurns, createQuadrature, type Quadrature } from "./quadrature.ts";
import {
  createSpikeFilter,
  removeSpikes,
  SPIKE,
  spikeDeadline,
  type SpikeFilter,
} from "./spikes.ts";

interface Stages {
  readonly invert: boolean;
  /** The letters of the button's events that are wanted. */
  readonly letters: string;
  readonly filter: SpikeFilter;
  readonly debouncer: Debouncer;
  readonly quadrature: Quadrature;
  readonly button: Button;
  readonly position: Position;
}

/** The decoder's state: an immutable value whose content is private. */
export interface Decoder {
  /** Not for callers, and different in any release. */
  readonly internal: unknown;
}

/** The result of one call of {@linkcode decode}. */
export interface Decoded {
  /** The state to pass to the next call. */
  readonly decoder: Decoder;
  readonly events: KnobEvent[];
  /** Call again once the time has passed this, even with no edge. `Infinity` when idle. */
  readonly deadline: number;
}

const LETTERS = { press: "C", release: "U", hold: "H" };

/**
 * A decoder that has seen nothing yet.
 *
 * @throws {RangeError} If an option is out of range or contradicts another.
 */
export function createDecoder(options: DecoderOptions = {}): Decoder {
  return { internal: stagesFor(options) };
}

export function stagesFor(options: DecoderOptions): Stages {
  const fault = faultIn(options);
  if (fault) throw new RangeError(`Cannot create a decoder: ${fault}`);
  const { debounceMs, buttonDebounceMs, buttonEvents = ["press"], holdMs = 1000 } = options;
  const range = rangeOf(options);
  return {
    invert: options.invert ?? false,
    letters: buttonEvents.map((name) => LETTERS[name]).join(""),
    filter: createSpikeFilter(Math.min(SPIKE, (debounceMs ?? Infinity) * MS)),
    debouncer: createDebouncer(debounceMs && debounceMs * MS),
    quadrature: createQuadrature(options.edgesPerDetent ?? 4, debounceMs !== 0),
    button: createButton(
      options.swActiveHigh ? 1 : 0,
      buttonEvents.includes("hold") ? holdMs * MS : Infinity,
      buttonDebounceMs && buttonDebounceMs * MS,
    ),
    position: { range, value: clamp(options.initial ?? 0, range), last: null },
  };
}

/**
 * Decodes a batch of edges. Pure: the events do not depend on how edges are split into batches.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createDecoder } from "@rotary-knob/rotary-knob";
 *
 * // Both lines start high; then DT falls, CLK falls, DT rises, CLK rises.
 * const changes = [[0, 1], [1, 1], [1, 0], [0, 0], [1, 1], [0, 1]] as const;
 * const edges = changes.map(([line, level], i) => ({ time: i * 5e6, line, level }));
 * const first = decode(createDecoder(), { edges, now: 25e6 });
 * const { events } = decode(first.decoder, { edges: [], now: first.deadline + 1 });
 * assert.deepEqual(events, [{ event: "R", value: 1, lapse: 0, time: 25e6 }]);
 * ```
 */
export function decode(decoder: Decoder, batch: Batch): Decoded {
  const before = decoder.internal as Stages;
  const { invert, letters } = before;
  const [filter, clean] = removeSpikes(before.filter, batch);
  const [debouncer, phases] = debounce(before.debouncer, clean);
  const [quadrature, turns] = countTurns(before.quadrature, phases, clean.now);
  const [button, presses] = watchButton(before.button, clean);

  let gestures = invert ? turns.map(mirror) : turns;
  if (presses.length > 0) {
    const wanted = presses.filter(({ event }) => letters.includes(event));
    gestures = gestures.concat(wanted).sort((a, b) => a.due - b.due);
  }
  const [position, events] = track(before.position, gestures);

  const internal: Stages = { invert, letters, filter, debouncer, quadrature, button, position };
  // While an edge waits in the spike filter, time stands still for the stages after it.
  const deadline = filter.waiting.length > 0 ? spikeDeadline(filter.waiting) : Math.min(
    debounceDeadline(debouncer),
    quadrature.reversal?.due ?? Infinity,
    buttonDeadline(button),
  );
  return { decoder: { internal }, events, deadline };
}

function mirror(turn: Gesture): Gesture {
  return { ...turn, event: turn.event === "R" ? "L" : "R" };
}

/**
 * The events still waiting when a recording ends at `end`. Its last levels are believed, but a
 * button that is still down has been held only until then.
 */
export function finish(decoder: Decoder, end: number): KnobEvent[] {
  const stages = decoder.internal as Stages;
  const held = stages.button.holdAt <= end;
  const internal = { ...stages, letters: held ? stages.letters : stages.letters.replace("H", "") };
  return decode({ internal }, { edges: [], now: Infinity }).events;
}

/** The decoder moved to `value`, or to the nearest value within its range. */
export function withPosition(decoder: Decoder, value: number): Decoder {
  const stages = decoder.internal as Stages;
  const position = { ...stages.position, value: clamp(value, stages.position.range) };
  return { internal: { ...stages, position } };
}

/** The `V` packet that tells the position at `now`. */
export function report(decoder: Decoder, now: number): Packet {
  const { value, last } = (decoder.internal as Stages).position;
  return { event: "V", value, lapse: lapseBetween(last, now) };
}
