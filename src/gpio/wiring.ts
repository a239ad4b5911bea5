import { type Batch, CLK, DT, LINE_NAMES, SW } from "../core/edge.ts";
import { type Bias, BIASES } from "../core/options.ts";

/** Where the knob is connected. Each option is the setting of the same name. */
export interface Wiring {
  /** 17 by default. For a button with no encoder, set this and DT to `none`. */
  readonly clkGpioPin?: number | "none";
  /** 27 by default. */
  readonly dtGpioPin?: number | "none";
  /** 22 by default. */
  readonly swGpioPin?: number | "none";
  /** A pressed button reads high, so SW gets a pull-down in place of a pull-up. */
  readonly swActiveHigh?: boolean;
  /** `pull-up` by default. */
  readonly bias?: Bias;
  /** The bias of SW alone: `pull-up` for a button to ground, if `bias` is `pull-down`. */
  readonly swBias?: Bias;
  /** A number, name, path or label. By default the Pi's header, found by its label. */
  readonly chip?: string;
  /** The library's file. By default the newest that is installed. */
  readonly libgpiod?: string;
}

export const DEFAULT_PINS = [17, 27, 22] as const;

const PIN_OPTIONS = ["clkGpioPin", "dtGpioPin", "swGpioPin"] as const;

/** The pins of CLK, DT and SW. A line that the knob lacks is `undefined`. */
export function pinsOf(wiring: Wiring): (number | undefined)[] {
  return PIN_OPTIONS.map((option, line) => wiring[option] ?? DEFAULT_PINS[line]!)
    .map((pin) => pin === "none" ? undefined : pin);
}

/** False for a button with no encoder. */
export function canTurn({ clkGpioPin }: Wiring): boolean {
  return clkGpioPin !== "none";
}

/** False for a knob with no button. */
export function canPress({ swGpioPin }: Wiring): boolean {
  return swGpioPin !== "none";
}

export function biasOf(line: number, { bias = "pull-up", swBias, swActiveHigh }: Wiring): Bias {
  if (line !== SW) return bias;
  return swBias ?? (swActiveHigh && bias === "pull-up" ? "pull-down" : bias);
}

/** The lines that the knob has. */
export function inputsOf(
  wiring: Wiring,
): { line: number; name: string; pin: number; bias: Bias }[] {
  return pinsOf(wiring).flatMap((pin, line) =>
    pin === undefined ? [] : { line, name: LINE_NAMES[line]!, pin, bias: biasOf(line, wiring) }
  );
}

/**
 * Lines are numbered in the order of `inputsOf`, so SW arrives as line 0 if there is no encoder.
 */
export function asKnobLines(batch: Batch, inputs: readonly { line: number }[]): Batch {
  if (inputs[0]!.line !== SW) return batch;
  return { edges: batch.edges.map((edge) => ({ ...edge, line: SW })), now: batch.now };
}

/** Says what is wrong with the wiring, if anything. `name` gives an option's name for the user. */
export function faultInWiring(
  wiring: Wiring,
  name: (option: keyof Wiring) => string = String,
): string | undefined {
  const pins = pinsOf(wiring);
  const names = PIN_OPTIONS.map((option) => name(option));
  for (const [line, pin] of pins.entries()) {
    if (pin === undefined) continue;
    if (!Number.isInteger(pin) || pin < 0) {
      return `${names[line]} is ${pin}, but must be a GPIO number`;
    }
    if (pins.indexOf(pin) < line) {
      return `${names[pins.indexOf(pin)]} and ${names[line]} are both ${pin}, ` +
        "but each line needs a pin of its own";
    }
  }
  if ((pins[CLK] === undefined) !== (pins[DT] === undefined)) {
    return `${names[CLK]} and ${
      names[DT]
    } must both be pins, or both be none for a button with no encoder`;
  }
  if (pins.every((pin) => pin === undefined)) {
    return "all three pins are none, so there is nothing to read";
  }
  if (!BIASES.includes(wiring.swBias ?? "as-is")) {
    return `${name("swBias")} is ${wiring.swBias}, but must be one of ${BIASES.join(", ")}`;
  }
}
