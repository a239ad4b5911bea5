import { LINE_NAMES } from "../core/edge.ts";
import type { Bias } from "./chip.ts";

/** Where the knob is connected. Each option is the setting of the same name. */
export interface Wiring {
  /** 17 by default. */
  readonly clkGpioPin?: number;
  /** 27 by default. */
  readonly dtGpioPin?: number;
  /** 22 by default. */
  readonly swGpioPin?: number | "none";
  /** A pressed button reads high, so SW gets a pull-down in place of a pull-up. */
  readonly swActiveHigh?: boolean;
  /** `pull-up` by default. */
  readonly bias?: Bias;
  /** A number, name, path or label. By default the Pi's header, found by its label. */
  readonly chip?: string;
  /** The library's file. By default the newest that is installed. */
  readonly libgpiod?: string;
}

export const DEFAULT_PINS = [17, 27, 22] as const;

/** The pins of CLK, DT and, if there is a button, SW. */
export function pinsOf(wiring: Wiring): number[] {
  const [clk, dt, sw] = DEFAULT_PINS;
  const pins = [wiring.clkGpioPin ?? clk, wiring.dtGpioPin ?? dt, wiring.swGpioPin ?? sw];
  return pins.filter((pin) => pin !== "none");
}

export function inputsOf(wiring: Wiring): { name: string; pin: number; bias: Bias }[] {
  const { bias = "pull-up", swActiveHigh } = wiring;
  return pinsOf(wiring).map((pin, line) => {
    const name = LINE_NAMES[line]!;
    const pullDown = name === "SW" && swActiveHigh && bias === "pull-up";
    return { name, pin, bias: pullDown ? "pull-down" : bias };
  });
}
