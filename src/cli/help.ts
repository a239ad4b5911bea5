import { listed } from "../errors.ts";
import { OUTPUTS } from "../outputs/table.ts";
import { flagOf, type Option, type Table, variableOf } from "../settings/options.ts";
import { SETTING_GROUPS } from "../settings/table.ts";
import type { Command } from "./command.ts";

const INTRODUCTION = `\
rotary-knob reads a rotary encoder, and sends one 9-byte UDP packet for each detent or click.
It can also ${listed(OUTPUTS.slice(1).map(({ does }) => does))}.

Usage: rotary-knob [COMMAND] [FLAGS]     (also --help and --version)

Examples:
  rotary-knob setup                                   with sudo: get a newly wired knob working
  rotary-knob --listener-address my-host --max 100    send its turns to another machine
  rotary-knob --volume alsa --step 2                  make it a volume knob`;

const COMMAND_GROUPS = {
  "To use a knob": ["setup", "run", "get", "set"],
  "To find out what a knob does": ["status", "doctor", "record", "replay", "listen"],
  "To try it with no hardware": ["demo"],
};

/** The help for all commands, or for the one named `only`. */
export function helpText(all: Record<string, Command>, only?: string): string {
  const names = only ? [only] : Object.keys(all);
  const commands = Object.entries(COMMAND_GROUPS).flatMap(([title, group]) =>
    section(
      title,
      group.filter((name) => names.includes(name)).map((name) =>
        `  ${`${name} ${all[name]!.operand ?? ""}`.padEnd(15)}${all[name]!.help}`
      ),
    )
  );

  // Each flag stands once, under the commands that take it.
  const flags: [string, Option][] = Object.entries(
    Object.assign({}, ...names.map((name) => all[name]!.flags)),
  );
  const byCommands = Map.groupBy(
    flags,
    ([key]) => names.filter((name) => key in all[name]!.flags).join(", "),
  );
  const flagSections = [...byCommands].flatMap(([takers, rows]) =>
    section(
      `Flags of ${!only && takers === names.join(", ") ? "every command" : takers}`,
      helpRows(Object.fromEntries(rows)),
    )
  );

  const settings = Object.entries(SETTING_GROUPS).flatMap(([title, table]) =>
    section(title, helpRows(table, true))
  );
  const aboutSettings =
    "Every command takes the settings below. A flag wins over a variable, and that over the file.\n" +
    "setup, doctor, record, get and set read /etc/default/rotary-knob unless --config names another.";
  return `${
    [INTRODUCTION, ...commands, ...flagSections, aboutSettings, ...settings].join("\n\n")
  }\n`;
}

export function helpRows(table: Table, withVariables = false): string[] {
  return Object.entries(table).map(([key, { kind, help, default: fallback }]) => {
    const flag = `  ${flagOf(key)} ${kind.placeholder ?? ""}`;
    const text = fallback ? `${help} (default: ${fallback})` : help;
    const first = withVariables ? `${flag.padEnd(46)} ${variableOf(key)}` : flag.trimEnd();
    return [first, ...text.match(/\S.{0,92}(?= |$)/g)!].join("\n      ");
  });
}

function section(title: string, rows: string[]): string[] {
  return rows.length > 0 ? [[`${title}:`, ...rows].join("\n")] : [];
}
