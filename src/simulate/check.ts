// Finds the words of a script that cannot do what they say with a knob's settings.
import { createDecoder, decode } from "../core/decoder.ts";
import { SECOND } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { InputError } from "../errors.ts";
import { canPress, canTurn, type Wiring } from "../gpio/wiring.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import type { Step, Verb } from "./script.ts";
import { timingOf } from "./timing.ts";
import { VirtualKnob } from "./virtual_knob.ts";

/** The settings of a simulated knob. */
export type Simulated = DecoderOptions & Wiring & Pick<KnobSettings, "name" | "isButton">;

type ButtonEvent = NonNullable<DecoderOptions["buttonEvents"]>[number];

/** For each gesture: the letters that show it, the event to turn on, and its time limit's flag. */
const GESTURES: Partial<Record<Verb, [letters: RegExp, event: ButtonEvent, limit: string]>> = {
  click: [/[CUK]/, "click", "--hold-ms"],
  double: [/D/, "double", "--hold-ms and --double-ms"],
  hold: [/H/, "hold", "--hold-ms"],
};

/**
 * Throws an `InputError` if a step needs a line that the knob does not have. Returns a warning for
 * each step that will run, but will not send what the user probably expects.
 */
export function checkSteps(steps: readonly Step[], settings: Simulated): string[] {
  const moves = new Set(steps.flatMap((step) => "count" in step && step.count ? [step.does] : []));
  const warnings = [...moves].flatMap((move) => checkMove(move, settings));

  const minDetentGap = timingOf(settings).minEdgeGap * (settings.edgesPerDetent ?? 4);
  if (steps.some((step) => step.does === "speed" && step.time < minDetentGap)) {
    const maxSpeed = Number((SECOND / minDetentGap).toPrecision(3));
    warnings.push(`--debounce-ms limits the speed to ${maxSpeed} detents a second`);
  }
  return warnings;
}

function checkMove(move: Verb, settings: Simulated): string[] {
  const isTurn = move === "R" || move === "L";
  if (isTurn && !canTurn(settings)) {
    throw new InputError(
      `"${move}" needs a knob that turns, but ${
        settings.isButton ? "this is a button" : "--clk-gpio-pin is none"
      }`,
    );
  }
  if (!isTurn && !canPress(settings)) {
    throw new InputError(`"${move}" needs a button, but --sw-gpio-pin is none`);
  }

  const [letters, event, limit] = GESTURES[move] ?? [];
  if (!letters) return [];
  const sent = lettersSentBy(move, settings);
  if (letters.test(sent)) return [];
  const remedy = settings.buttonEvents?.includes(event!)
    ? `set --button-debounce-ms below ${limit}`
    : `add ${event} to --button-events`;
  return [`"${move}" sends ${sent ? `only ${sent}` : "nothing"} with these settings; ${remedy}`];
}

/** Tries the move on the real decoder, so that no rule about the settings is repeated here. */
function lettersSentBy(move: Verb, options: DecoderOptions): string {
  const knob = new VirtualKnob(options);
  const batches = [knob.start(), ...knob.perform([{ does: move, count: 1 }]), knob.settle()];
  const whole = { edges: batches.flatMap(({ edges }) => edges), now: batches.at(-1)!.now };
  return decode(createDecoder(options), whole).events.map(({ event }) => event).join(" ");
}
