// The text of `--help`, for the program and for each command.
import { listed } from "../errors.ts";
import { OUTPUTS } from "../outputs/table.ts";
import { flagOf, type Table, variableOf } from "../settings/options.ts";
import { SETTING_GROUPS } from "../settings/table.ts";
import { wrap } from "../wrap.ts";
import type { Command, Example } from "./command.ts";

/** The width of help in a pipe. */
export const USUAL_WIDTH = 80;

const COMMAND_GROUPS = {
  "To use a knob": ["setup", "run", "get", "set"],
  "To find out what a knob does": ["status", "doctor", "record", "replay", "listen"],
  "To try it with no hardware": ["simulate", "demo"],
};

const EXAMPLES: Example[] = [
  ["sudo rotary-knob setup", "Get a newly wired knob working."],
  ["rotary-knob --listener-address my-host", "Send the knob's events to another machine."],
  ["rotary-knob --volume alsa --step 2", "Make it a volume knob, 2% for each detent."],
];

/** The commands, and then every setting. */
export function programHelp(commands: Record<string, Command>, width = USUAL_WIDTH): string {
  const commandRow = (name: string) =>
    `  ${`${name} ${commands[name]!.operand ?? ""}`.padEnd(20)}  ${commands[name]!.help}`;
  return page(width, [
    "rotary-knob reads a rotary encoder, and sends one 9-byte UDP packet for each detent or press. " +
    `It can also ${listed(OUTPUTS.slice(1).map(({ does }) => does))}.`,
    "Usage: rotary-knob [COMMAND] [FLAGS]",
    ...Object.entries(COMMAND_GROUPS).map(([title, names]) =>
      section(title, names.map(commandRow))
    ),
    "`rotary-knob COMMAND --help` explains a command and its own flags. " +
    "`rotary-knob --version` prints the version.",
    section("Examples", EXAMPLES.map(exampleRows)),
    "The rest of this page lists the settings. Each is a flag, an environment variable, and a line " +
    "in the settings file (--config FILE). A flag overrides a variable, and a variable overrides the file.",
    ...Object.entries(SETTING_GROUPS).map(([title, table]) =>
      section(title, helpRows(table, true))
    ),
  ]);
}

/** What one command does, its examples, and its own flags. */
export function commandHelp(name: string, command: Command, width = USUAL_WIDTH): string {
  const { operand, about, examples, flags } = command;
  return page(width, [
    `Usage: rotary-knob ${name} ${operand ? `${operand} ` : ""}[FLAGS]`,
    about,
    section(examples.length > 1 ? "Examples" : "Example", examples.map(exampleRows)),
    section("Flags", helpRows(flags)),
    "`rotary-knob --help` lists the settings and the other commands.",
  ]);
}

export function helpRows(table: Table, withVariables = false): string[] {
  return Object.entries(table).map(([key, { kind, help, default: fallback }]) => {
    const flag = [flagOf(key), kind.placeholder].filter(Boolean).join(" ");
    const heading = withVariables ? `${flag.padEnd(44)}  ${variableOf(key)}` : flag;
    return `  ${heading}\n      ${help}${fallback ? ` (default: ${fallback})` : ""}`;
  });
}

function exampleRows([commandLine, meaning]: Example): string {
  return `  ${commandLine}\n      ${meaning}`;
}

function section(title: string, rows: string[]): string {
  return [`${title}:`, ...rows].join("\n");
}

function page(width: number, paragraphs: string[]): string {
  return `${wrap(paragraphs.join("\n\n"), width)}\n`;
}
