// From the command line to a command, and from its end to an exit status.
import { DeviceError, InputError, quote } from "../errors.ts";
import { PACKAGE_FILE } from "../settings/load.ts";
import { readTable, tidyNames } from "../settings/options.ts";
import { SETTINGS } from "../settings/table.ts";
import { VERSION } from "../version.ts";
import { requireKnownFlags, splitArguments } from "./arguments.ts";
import type { Command } from "./command.ts";
import { knobsFor } from "./config.ts";
import { passOnVariables } from "./environment.ts";
import { commandHelp, programHelp, USUAL_WIDTH } from "./help.ts";
import { OutputClosed, print, sizeOf, tell } from "./terminal.ts";

type Commands = Record<string, Command>;

/** Prints an expected error as a message. Any other error is a bug, and is thrown with its stack. */
export async function dispatch(commands: Commands, args: string[]): Promise<number> {
  try {
    return await runCommand(commands, args) ?? 0;
  } catch (error) {
    if (error instanceof OutputClosed) return 0;
    const lacksPermission = error instanceof Deno.errors.NotCapable;
    const badInput = error instanceof InputError || lacksPermission;
    if (!badInput && !(error instanceof DeviceError)) throw error;
    const hint = lacksPermission ? ". That flag goes to `deno run` or `deno install`" : "";
    tell(`rotary-knob: ${error.message}${hint}`);
    return badInput ? 2 : 1;
  }
}

async function runCommand(commands: Commands, args: string[]): Promise<number | void> {
  const everyFlag = Object.assign({}, SETTINGS, ...Object.values(commands).map((c) => c.flags));
  const { flags, words } = await splitArguments(args, everyFlag);
  const [name = "run", ...operands] = words;
  const command = Object.hasOwn(commands, name) ? commands[name] : undefined;
  if (flags.has("--version") || flags.has("-V")) return await print(`rotary-knob ${VERSION}\n`);
  if (flags.has("--help") || flags.has("-h") || name === "help") {
    return await print(helpOn(name === "help" ? operands[0] : words[0], commands));
  }
  if (!command) {
    // In `--mqtt-pasword secret`, the password looks like a command. Report the flag, and not that.
    requireKnownFlags(flags, everyFlag, "rotary-knob");
    const names = Object.keys(commands).join(", ");
    throw new InputError(`there is no command ${quote(name)}; the commands are ${names}`);
  }

  requireKnownFlags(flags, { ...SETTINGS, ...command.flags }, name);
  const env = tidyNames(Deno.env.toObject());
  const values = readTable(command.flags, flags);
  const { readsSettingsItself: itself } = command;
  const knobs = (typeof itself === "function" ? itself(values) : itself)
    ? []
    : knobsFor(command, flags, env, PACKAGE_FILE, passOnVariables);

  const { operand } = command;
  if (operand?.includes("...")) return await command.run(knobs, values, operands.join(" "), flags);
  const extra = operands[operand ? 1 : 0];
  if (extra !== undefined) {
    throw new InputError(
      `${name} does not take ${quote(extra)}; see \`rotary-knob ${name} --help\``,
    );
  }
  if (operand && !operand.startsWith("[") && !operands[0]) {
    throw new InputError(`${name} needs its ${operand}, as in: rotary-knob ${name} ${operand}`);
  }
  return await command.run(knobs, values, operands[0] ?? "", flags);
}

function helpOn(name: string | undefined, commands: Commands): string {
  const width = sizeOf(Deno.stdout).columns ?? USUAL_WIDTH;
  const isCommand = name !== undefined && Object.hasOwn(commands, name);
  return isCommand ? commandHelp(name, commands[name]!, width) : programHelp(commands, width);
}
