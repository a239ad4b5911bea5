// What every command is made of.
import type { KnobSettings } from "./knobs.ts";
import type { Table, Values } from "./options.ts";
import { anyText, SWITCH } from "./values.ts";

export interface Command<Flags extends Table = Table> {
  /** What follows the command's name: `FILE`, `[FILE]` or nothing. */
  readonly operand?: string;
  readonly help: string;
  /** Its own flags. Every command takes the settings too. */
  readonly flags: Flags;
  /** Resolves to the exit status, if that is not 0. */
  run(knobs: KnobSettings[], flags: Values<Flags>, operand: string): Promise<number | void>;
}

/** Gives `run` the types of its flags. */
export function command<const Flags extends Table>(definition: Command<Flags>): Command<Flags> {
  return definition;
}

export const JSON_FLAG = { json: { kind: SWITCH, help: "print JSON, one object a line" } };
export const KNOB_FLAG = {
  knob: { kind: anyText("NAME"), help: "which of the knobs in RENC_KNOBS to use" },
};
