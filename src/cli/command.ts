// What every command is made of.
import type { KnobSettings } from "../settings/knobs.ts";
import type { Flags, Table, Values } from "../settings/options.ts";
import { CONFIG_FLAG } from "../settings/table.ts";
import { anyText, SWITCH } from "../settings/values.ts";

export interface Command<Own extends Table = Table> {
  /** What follows the command's name: `FILE`, `[FILE]` or nothing. */
  readonly operand?: string;
  readonly help: string;
  /** Its own flags. Every command takes the settings too. */
  readonly flags: Own;
  /** Whether it reads the package's file unasked. `alone` gives its knob without that file. */
  needsPackageFile?(alone: () => KnobSettings | undefined): boolean;
  /** It gets no knobs, because it must also work on settings that are wrong. */
  readonly readsSettingsItself?: boolean;
  /** Resolves to the exit status, if that is not 0. */
  run(
    knobs: KnobSettings[],
    flags: Values<Own>,
    operand: string,
    given: Flags,
  ): Promise<number | void>;
}

/** Gives `run` the types of its flags, and adds the flag that every command has. */
export function command<const Own extends Table>(definition: Command<Own>): Command<Own> {
  return { ...definition, flags: { ...CONFIG_FLAG, ...definition.flags } };
}

export const JSON_FLAG = { json: { kind: SWITCH, help: "print JSON, one object a line" } };
export const KNOB_FLAG = {
  knob: {
    kind: anyText("NAME"),
    help: "which of the knobs in RENC_KNOBS to use; setup adds one of a new name",
  },
};
