import { INT32_MAX, INT32_MIN } from "./packet.ts";
import { STATES } from "./phase.ts";

/** How to decode. Each option is the setting of the same name. */
export interface DecoderOptions {
  /** 4 by default. */
  readonly edgesPerDetent?: 1 | 2 | 4;
  /**
   * The levels of CLK and DT at a detent: one state, or two neighbours for a detent that lies on an
   * edge. With 2 edges a detent, the opposite levels are a detent too. By default 11 or 00.
   */
  readonly detentAt?: readonly ("11" | "10" | "00" | "01")[];
  /** Swaps `R` and `L`. */
  readonly invert?: boolean;
  /** How long a contact must stay open to count. By default this adapts. 0 turns debounce off. */
  readonly debounceMs?: number;
  /** Fixes how long the button must be still, down or up. */
  readonly buttonDebounceMs?: number;
  /** A pressed button reads high. */
  readonly swActiveHigh?: boolean;
  /** Only `press` by default. */
  readonly buttonEvents?: readonly ("press" | "release" | "hold")[];
  /** 1000 by default. */
  readonly holdMs?: number;
  /** The lowest position. */
  readonly min?: number;
  /** The highest position. */
  readonly max?: number;
  /** Goes round from one limit to the other. Needs both. */
  readonly wrap?: boolean;
  /** The position at the start: by default 0, or the limit nearest to it. */
  readonly initial?: number;
}

/** What is wrong with the options, if anything. `name` spells an option as the caller knows it. */
export function faultIn(
  options: DecoderOptions,
  name: (option: keyof DecoderOptions) => string = String,
): string | undefined {
  const is = (option: keyof DecoderOptions) => `${name(option)} is ${options[option]}`;
  if (![1, 2, 4].includes(options.edgesPerDetent ?? 4)) {
    return `${is("edgesPerDetent")}, but must be 1, 2 or 4`;
  }
  if (options.detentAt && !isDetent(options.detentAt)) {
    return `${is("detentAt")}, but must be one of ${STATES.join(", ")}, ` +
      "or two of them that differ in one line";
  }
  for (const option of ["debounceMs", "buttonDebounceMs", "holdMs"] as const) {
    if (!((options[option] ?? 0) >= 0)) return `${is(option)}, but must be 0 or more`;
  }
  for (const option of ["min", "max", "initial"] as const) {
    const value = options[option] ?? 0;
    if ((value | 0) !== value) return `${is(option)}, but must be an int32`;
  }
  const { min = INT32_MIN, max = INT32_MAX, initial = min } = options;
  if (min > max) return `${is("min")}, but must not be above the maximum: ${is("max")}`;
  if (initial < min) return `${is("initial")}, but must not be below the minimum: ${is("min")}`;
  if (initial > max) return `${is("initial")}, but must not be above the maximum: ${is("max")}`;
  if (options.wrap && (options.min === undefined || options.max === undefined)) {
    return `${name("wrap")} needs both ${name("min")} and ${name("max")}`;
  }
}

function isDetent(states: NonNullable<DecoderOptions["detentAt"]>): boolean {
  if (!Array.isArray(states) || !states.every((state) => STATES.includes(state))) return false;
  const [a, b] = states.map((state) => STATES.indexOf(state));
  return states.length === 1 || (states.length === 2 && (a! + b!) % 2 === 1);
}
