import type { Command } from "./command.ts";
import { flagOf, type Table, variableOf } from "./options.ts";
import { SETTINGS } from "./settings.ts";

/** The help for one command, or for all. */
export function helpText(commands: Record<string, Command>): string {
  const sections = Object.entries(commands).map(([name, { operand, help, flags }]) =>
    [`  ${name}${operand ? ` ${operand}` : ""}: ${help}`, ...helpRows(flags, "      ")].join("\n")
  );
  return [
    "rotary-knob sends one 9-byte UDP packet for each detent or click of a rotary encoder.",
    "",
    "Usage: rotary-knob [COMMAND] [FLAGS]     (also --help and --version)",
    "",
    "Commands:",
    ...sections,
    "",
    "Settings, for every command. The flag wins over the variable:",
    ...helpRows(SETTINGS, "  ", variableOf),
    "",
  ].join("\n");
}

export function helpRows(
  table: Table,
  indent: string,
  variable?: (key: string) => string,
): string[] {
  return Object.entries(table).map(([key, { kind, help, default: fallback }]) => {
    const flag = `${indent}${flagOf(key)} ${kind.placeholder ?? ""}`.padEnd(42);
    const text = fallback ? `${help} (default ${fallback})` : help;
    return variable ? `${flag} ${variable(key)}\n${indent}    ${text}` : `${flag} ${text}`;
  });
}
