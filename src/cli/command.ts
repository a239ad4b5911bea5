// What every command is made of.
import type { KnobSettings } from "../settings/knobs.ts";
import type { Flags, Table, Values } from "../settings/options.ts";
import { CONFIG_FLAG } from "../settings/table.ts";
import { anyText, SWITCH } from "../settings/values.ts";

/** A whole command line, and a sentence that says what it does. */
export type Example = readonly [commandLine: string, meaning: string];

export interface Command<Own extends Table = Table> {
  /**
   * What follows the command's name: `FILE`, `[FILE]` if it is optional, or `[WORD...]` for
   * several.
   */
  readonly operand?: string;
  /** One line, for the list of commands. */
  readonly help: string;
  /** A paragraph for the command's own `--help`. */
  readonly about: string;
  readonly examples: readonly Example[];
  /** Its own flags. Every command takes the settings too. */
  readonly flags: Own;
  /**
   * Whether it reads the package's settings file by default. `withoutFile` gives the settings from
   * flags and variables only, if those are valid.
   */
  needsPackageFile?(withoutFile: () => KnobSettings | undefined): boolean;
  /** If true, `run` gets no knobs. This is for a command that must work even with bad settings. */
  readonly readsSettingsItself?: boolean | ((flags: Record<string, unknown>) => boolean);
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
  // --config comes last in the help, and a command may give it a help text of its own.
  return { ...definition, flags: { ...definition.flags, ...CONFIG_FLAG, ...definition.flags } };
}

export const JSON_FLAG = { json: { kind: SWITCH, help: "print JSON, one object on each line" } };
export const KNOB_FLAG = {
  knob: {
    kind: anyText("NAME"),
    help: "which knob to use, if the settings have several (RENC_KNOBS)",
  },
};
