// One interface for both versions of libgpiod. It exposes no C pointers.
import type { Edge, Level } from "../core/edge.ts";
import type { Bias } from "../core/options.ts";

/** The label of the 40-pin header's chip on a Pi 5, a Pi 4 and earlier Pis. Its number varies. */
export const HEADER_LABELS = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];

/** The name under which `gpioinfo` shows our lines. */
export const CONSUMER = "rotary-knob";

export interface Libgpiod {
  readonly version: string;
  open(path: string): Chip;
}

export interface Chip extends Disposable {
  readonly path: string;
  readonly label: string;
  readonly lineCount: number;
  /** Who is using the line ("" if nameless), or `undefined` if it is free. */
  userOf(pin: number): string | undefined;
  watch(inputs: readonly { pin: number; bias: Bias }[]): Inputs;
  /** Requests the pins as outputs, all high. Only the HIL bench calls this, never the daemon. */
  driveForBench(pins: readonly number[]): Outputs;
}

/** Lines are numbered from 0, in the order in which they were requested. */
export interface Inputs extends Disposable {
  /** Readable when there are edges. */
  readonly fds: readonly number[];
  levels(): Level[];
  /** Reads the edges that the kernel has queued, without blocking. */
  read(): Reading;
}

export interface Reading {
  /** The times are the kernel's timestamps. The edges of each line are in order. */
  readonly edges: Edge[];
  /** Only libgpiod 2: the kernel dropped edges that came before these. */
  readonly gap: boolean;
  /** Only libgpiod 1: the lines whose queue was full, so that later edges may have been dropped. */
  readonly full: readonly number[];
}

/** Only for the HIL bench. */
export interface Outputs extends Disposable {
  set(line: number, level: Level): void;
}
