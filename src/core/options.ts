import { INT32_MAX, INT32_MIN } from "./packet.ts";
import { STATES } from "./phase.ts";

/** A pin's internal resistor. `as-is` keeps whatever the system has set. */
export type Bias = "pull-up" | "pull-down" | "disabled" | "as-is";

/** How to decode. Each option is the setting of the same name, and `null` counts as unset. */
export interface DecoderOptions {
  /** 4 by default. */
  readonly edgesPerDetent?: 1 | 2 | 4;
  /**
   * The levels of CLK and DT at a detent: one state, or two neighbours for a detent that lies on an
   * edge. With 2 edges a detent, the opposite levels are a detent too. By default 11 or 00.
   */
  readonly detentAt?: readonly ("11" | "10" | "00" | "01")[];
  /** With `pull-down`, a closed contact of CLK or DT reads high. Otherwise it reads low. */
  readonly bias?: Bias;
  /** Swaps `R` and `L`. */
  readonly invert?: boolean;
  /** How long a contact must stay open to count. By default this adapts. 0 turns debounce off. */
  readonly debounceMs?: number;
  /** `worn` corrects drop-outs from the first edge. `auto`, the default, waits to see wear. */
  readonly contacts?: "auto" | "worn";
  /** How long the button must be stable before a press or a release counts. */
  readonly buttonDebounceMs?: number;
  /** A pressed button reads high. */
  readonly swActiveHigh?: boolean;
  /**
   * What the button sends; only `press` by default. `press` is `C`, `release` is `U`, `hold` is
   * `H`, `click` is `K` and `double` is `D`. `repeat` repeats `H` while the button is held.
   */
  readonly buttonEvents?: readonly ("press" | "release" | "hold" | "click" | "double" | "repeat")[];
  /** How long a press must last to be a hold. 1000 by default. */
  readonly holdMs?: number;
  /** The time between two `H` with `repeat`. 200 by default. */
  readonly repeatMs?: number;
  /** The longest gap between the two clicks of a double click. 300 by default. */
  readonly doubleMs?: number;
  /** A turn with the button down counts as usual (the default), is ignored, or sends `r` or `l`. */
  readonly pressedTurns?: "count" | "ignore" | "apart";
  /** Ignores a turn this soon after a press or release, and a press this soon after a turn. */
  readonly guardMs?: number;
  /** How far one detent moves the position. 1 by default. */
  readonly step?: number;
  /** The maximum factor by which a fast turn moves further. 1 by default. */
  readonly accel?: number;
  /** The lowest position. */
  readonly min?: number;
  /** The highest position. */
  readonly max?: number;
  /** Wraps from one limit to the other. Needs both `min` and `max`. */
  readonly wrap?: boolean;
  /** The position at the start: by default 0, or the limit nearest to it. */
  readonly initial?: number;
}

export const BIASES = ["pull-up", "pull-down", "disabled", "as-is"] as const;
export const BUTTON_EVENTS = ["press", "release", "hold", "click", "double", "repeat"] as const;
export const CONTACTS = ["auto", "worn"] as const;
export const PRESSED_TURNS = ["count", "ignore", "apart"] as const;
export const EDGES_PER_DETENT = [4, 2, 1] as const;
export const STEP_RANGE = [1, 1_000_000] as const;
export const ACCEL_RANGE = [1, 1000] as const;

type Rule = readonly [allowed: string, test: (value: never) => boolean];

const oneOf = (choices: readonly unknown[]): Rule => [
  `one of ${choices.join(", ")}`,
  (value) => choices.includes(value),
];
const whole = (low: number, high: number): Rule => [
  `a whole number from ${low} to ${high}`,
  (value: number) => Number.isInteger(value) && value >= low && value <= high,
];
const atLeast = (low: number): Rule => [`${low} or more`, (value: number) => value >= low];
/** For the times that an event must wait. An infinite one would delay the event for ever. */
const WAIT: Rule = [
  "a finite number, 0 or more",
  (value: number) => value >= 0 && value < Infinity,
];
const INT32: Rule = ["an int32", (value: number) => (value | 0) === value];

const RULES: { readonly [Option in keyof DecoderOptions]: Rule } = {
  edgesPerDetent: oneOf(EDGES_PER_DETENT.toSorted()),
  detentAt: [`one of ${STATES.join(", ")}, or two of them that differ in one line`, isDetentAt],
  bias: oneOf(BIASES),
  debounceMs: WAIT,
  contacts: oneOf(CONTACTS),
  buttonDebounceMs: WAIT,
  buttonEvents: [
    `a list of ${BUTTON_EVENTS.join(", ")}`,
    (names: never[]) => Array.isArray(names) && names.every((name) => BUTTON_EVENTS.includes(name)),
  ],
  holdMs: atLeast(0),
  repeatMs: atLeast(1),
  doubleMs: WAIT,
  pressedTurns: oneOf(PRESSED_TURNS),
  guardMs: WAIT,
  step: whole(...STEP_RANGE),
  accel: whole(...ACCEL_RANGE),
  min: INT32,
  max: INT32,
  initial: INT32,
};

/** Options that come from JSON use `null` for unset, because JSON has no `undefined`. */
export function withoutNulls<T extends object>(options: T): T {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== null)) as T;
}

/** Says what is wrong with the options, if anything. `name` gives an option's name for the user. */
export function faultIn(
  options: DecoderOptions,
  name: (option: keyof DecoderOptions) => string = String,
): string | undefined {
  const is = (option: keyof DecoderOptions) => `${name(option)} is ${options[option]}`;
  for (const option of Object.keys(RULES) as (keyof DecoderOptions)[]) {
    const [allowed, test] = RULES[option]!;
    const value = options[option];
    if (value !== undefined && !test(value as never)) {
      return `${is(option)}, but must be ${allowed}`;
    }
  }
  const { min = INT32_MIN, max = INT32_MAX, initial = min } = options;
  if (min > max) return `${is("min")}, but must not be above the maximum: ${is("max")}`;
  if (initial < min) return `${is("initial")}, but must not be below the minimum: ${is("min")}`;
  if (initial > max) return `${is("initial")}, but must not be above the maximum: ${is("max")}`;
  if (options.wrap && (options.min === undefined || options.max === undefined)) {
    return `${name("wrap")} needs both ${name("min")} and ${name("max")}`;
  }
}

function isDetentAt(states: NonNullable<DecoderOptions["detentAt"]>): boolean {
  if (!Array.isArray(states) || !states.every((state) => STATES.includes(state))) return false;
  const [a, b] = states.map((state) => STATES.indexOf(state));
  return states.length === 1 || (states.length === 2 && (a! + b!) % 2 === 1);
}
