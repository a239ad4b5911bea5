// Splits a command line into flags and operands.
import { InputError, quote } from "../errors.ts";
import { flagOf, type Flags, suggest, type Table } from "../settings/options.ts";

/** `table` tells which flags take a value. */
export async function splitArguments(
  args: string[],
  table: Table,
): Promise<{ flags: Flags; words: string[] }> {
  // The parser takes 2 MB of memory, so it is not loaded for the service, which has no arguments.
  if (args.length === 0) return { flags: new Map(), words: [] };
  const { parseArgs } = await import("node:util");
  const valued = Object.keys(table).filter((key) => table[key]!.kind.placeholder).map(flagOf);
  const lists = Object.keys(table).filter((key) => table[key]!.kind.isList).map(flagOf);
  const options = Object.fromEntries(valued.map((f) => [f.slice(2), { type: "string" as const }]));
  const { tokens } = parseArgs({ args, options, strict: false, tokens: true });
  const flags = new Map<string, string | undefined>();
  // parseArgs reads -12 as the two flags -1 and -2. Both have the same index, so the word is kept once.
  const words = new Map<number, string>();
  for (const token of tokens) {
    const raw = args[token.index]!;
    if (token.kind === "positional" || /^-\d/.test(raw)) words.set(token.index, raw);
    else if (token.kind !== "option") continue;
    else if (!token.rawName.startsWith("--")) flags.set(raw, "1");
    else if (!valued.includes(token.rawName)) flags.set(token.rawName, token.value ?? "1");
    else {
      const isNextFlag = !token.inlineValue && token.value?.startsWith("--");
      const value = isNextFlag ? undefined : token.value;
      const before = lists.includes(token.rawName) ? flags.get(token.rawName) : undefined;
      flags.set(token.rawName, before && value ? `${before},${value}` : value);
    }
  }
  return { flags, words: [...words.values()] };
}

export function requireKnownFlags(flags: Flags, table: Table, command: string): void {
  if (flags.size === 0) return;
  const known = Object.keys(table).map(flagOf);
  const unknown = [...flags.keys()].find((flag) => !known.includes(flag));
  if (unknown === undefined) return;
  throw new InputError(
    `${command} has no flag ${quote(unknown)}; ${suggest(unknown, known)}see --help`,
  );
}
