import assert from "node:assert/strict";
import { it } from "node:test";
import { COMMANDS } from "../../src/cli/commands.ts";
import { helpText } from "../../src/cli/help.ts";
import { flagOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";

it("the help has each command and each flag once, in lines that fit 100 columns", () => {
  const help = helpText(COMMANDS);
  const keys = Object.keys(
    Object.assign({}, SETTINGS, ...Object.values(COMMANDS).map((c) => c.flags)),
  );
  assert.deepEqual(help.match(/(?<=^ {2})--\S+/gm).sort(), keys.map(flagOf).sort());
  assert.deepEqual(help.match(/(?<=^ {2})[a-z]+(?= )/gm).sort(), Object.keys(COMMANDS).sort());
  assert.deepEqual(help.split("\n").filter((line) => line.length > 100), []);
});

it("one command's help leaves out the others", () => {
  assert.match(helpText(COMMANDS, "record"), /--force/);
  assert.doesNotMatch(helpText(COMMANDS, "record"), /--speed|replay FILE/);
});
