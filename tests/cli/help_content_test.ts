// The help is true: its examples are valid, and no part of it is missing.
import assert from "node:assert/strict";
import { it } from "node:test";
import { requireKnownFlags, splitArguments } from "../../src/cli/arguments.ts";
import { COMMANDS } from "../../src/cli/commands.ts";
import { commandHelp, programHelp } from "../../src/cli/help.ts";
import { readTable } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";

const HELPS = [
  programHelp(COMMANDS, Infinity),
  ...Object.entries(COMMANDS).map(([name, command]) => commandHelp(name, command, Infinity)),
];

it("every example is a command line that its command accepts, with a sentence below it", async () => {
  for (const help of HELPS) {
    const rows = help.match(/^Examples?:\n([^]*?)\n\n/m)[1].split("\n");
    while (rows.length > 0) {
      const [line, meaning] = rows.splice(0, 2);
      assert.match(`${line}\n${meaning}`, /^ {2}(sudo )?rotary-knob .*\n {6}[A-Z].*\.$/);
      const args = line.replace(/.*?rotary-knob/, "").match(/".*?"|\S+/g)
        .map((word) => word.replaceAll('"', ""));
      const name = args[0].startsWith("-") ? "run" : args[0];
      const table = { ...SETTINGS, ...COMMANDS[name].flags };
      const { flags } = await splitArguments(args, table);
      requireKnownFlags(flags, table, name);
      readTable(table, flags);
    }
  }
});

it("every command says what it does, in whole sentences, and so does each of its flags", () => {
  for (const [name, { help, about, flags }] of Object.entries(COMMANDS)) {
    assert.match(about, /^[A-Z].*\.$/, name);
    for (const text of [help, ...Object.values(flags).map(({ help }) => help)]) {
      assert.match(text, /^\S+ .*[^.]$/, name);
    }
  }
  for (const help of HELPS) assert.doesNotMatch(help, /undefined|\n\n\n|^:| $/m);
});

it("a page has the usage, the examples and each flag's value and default", () => {
  const command = {
    operand: "FILE",
    about: "About it.",
    examples: [["one", "First."]],
    flags: {
      fastMode: { kind: {}, help: "hurry" },
      count: { kind: { placeholder: "N" }, help: "how many", default: "3" },
    },
  };
  assert.deepEqual(commandHelp("go", command).split("\n\n"), [
    "Usage: rotary-knob go FILE [FLAGS]",
    "About it.",
    "Example:\n  one\n      First.",
    "Flags:\n  --fast-mode\n      hurry\n  --count N\n      how many (default: 3)",
    "`rotary-knob --help` lists the settings and the other commands.\n",
  ]);
  assert.match(
    commandHelp("run", COMMANDS.run),
    /^Usage: rotary-knob run \[FLAGS\]$[^]*^Examples:/m,
  );
  assert.match(HELPS[0], /^Usage: rotary-knob \[COMMAND\][^]*^ {2}run +read[^]*^ {2}set N +set/m);
});
