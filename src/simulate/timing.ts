// How long each movement of the simulated knob takes, so that a decoder with the given settings
// reads it as intended. All times are in nanoseconds.
import { createButton, DEFAULT_HOLD_MS, DEFAULT_REPEAT_MS } from "../core/button.ts";
import { MS, PAUSE } from "../core/edge.ts";
import { DEFAULT_DOUBLE_MS } from "../core/gestures.ts";
import type { DecoderOptions } from "../core/options.ts";

/** The default time between two moves. Five detents a second are too slow for acceleration. */
export const USUAL_GAP = 200 * MS;
const USUAL_EDGE_GAP = 5 * MS;
/** How long the button is usually down in a click, and up between the clicks of a double click. */
const USUAL_CLICK = 80 * MS;
/** The decoder takes a quicker change of direction for contact chatter. */
const REVERSAL = 50 * MS;
/** This is added to each of the decoder's waits. It is longer than an electrical spike. */
const MARGIN = 0.2 * MS;

export interface Timing {
  /** The minimum and the usual time between two edges of CLK and DT. */
  readonly minEdgeGap: number;
  readonly edgeGap: number;
  /** The minimum time at a detent before the knob turns the other way. */
  readonly reversal: number;
  /** The minimum time for which the button stays down, and up. */
  readonly minDown: number;
  readonly minUp: number;
  /** How long the button is down in a click and in a hold, and up within a double click. */
  readonly click: number;
  readonly hold: number;
  readonly withinDouble: number;
  /** After this time a click can no longer become a double click. */
  readonly afterClick: number;
  /** After this time a turn and a press no longer suppress each other. */
  readonly guard: number;
}

export function timingOf(options: DecoderOptions): Timing {
  const { debounceMs = 0, guardMs = 0, buttonEvents = [] } = options;
  const { holdMs = DEFAULT_HOLD_MS, repeatMs = DEFAULT_REPEAT_MS } = options;
  const { doubleMs = DEFAULT_DOUBLE_MS } = options;
  const { pressWait, releaseWait } = createButton(options);

  // With a long debounce, the state half-way between two detents looks like a pause, and after
  // three such pauses in a row the decoder would move its detents there. Pausing in every state
  // prevents that.
  const debounce = debounceMs * MS;
  const seesPause = 2 * debounce + MARGIN >= PAUSE;
  const minEdgeGap = Math.ceil(debounce + MARGIN + (seesPause ? PAUSE : 0));

  return {
    minEdgeGap,
    edgeGap: Math.max(minEdgeGap, USUAL_EDGE_GAP),
    reversal: minEdgeGap + REVERSAL,
    minDown: Math.ceil(pressWait + MARGIN),
    minUp: Math.ceil(releaseWait + MARGIN),
    click: Math.min(USUAL_CLICK, holdMs * MS / 2),
    // The hold ends before a second `H` is due.
    hold: Math.max(holdMs * MS, Math.ceil(pressWait)) + Math.min(USUAL_CLICK, repeatMs * MS / 2),
    withinDouble: Math.min(USUAL_CLICK, doubleMs * MS / 2),
    afterClick: buttonEvents.includes("double") ? doubleMs * MS + MARGIN : 0,
    guard: guardMs * MS,
  };
}
