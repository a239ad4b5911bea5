import assert from "node:assert/strict";
import { it } from "node:test";
import { COMMANDS } from "../../src/cli/commands.ts";
import { commandHelp, programHelp } from "../../src/cli/help.ts";
import { flagOf, variableOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { wrap } from "../../src/wrap.ts";
import { fc, inTerminal, KNOB, knob, tempFile, without } from "../support.ts";

const flagsIn = (help) => help.match(/(?<=^ {2})--\S+/gm);
const wordsIn = (text) => text.match(/\S+/g) ?? [];
const widest = (text) => Math.max(...text.split(/\r?\n/).map((line) => line.length));

it("the program's help has every command and every setting, and fits 80 columns", () => {
  const help = programHelp(COMMANDS);
  assert.deepEqual(flagsIn(help), Object.keys(SETTINGS).map(flagOf));
  for (const key of Object.keys(SETTINGS)) assert.ok(help.includes(variableOf(key)), key);
  for (const name of Object.keys(COMMANDS)) assert.match(help, new RegExp(`^ {2}${name} `, "m"));
  assert.ok(widest(help) <= 80);
});

it("a command's help has an example, has its own flags and no others, and fits 80 columns", () => {
  for (const [name, command] of Object.entries(COMMANDS)) {
    const help = commandHelp(name, command);
    assert.deepEqual(flagsIn(help), Object.keys(command.flags).map(flagOf));
    assert.match(help, new RegExp(`^Examples?:\n .*rotary-knob ${name}`, "m"));
    assert.ok(widest(help) <= 80, name);
  }
});

it("`help COMMAND` is `COMMAND --help`", async () => {
  for (const args of [["help", "status"], ["status", "--help"]]) {
    assert.equal((await knob(args)).stdout, commandHelp("status", COMMANDS.status));
  }
});

it("wrapping keeps every word whole and in order, and fills no line beyond the width", async () => {
  const text = fc.string({
    unit: fc.constantFrom("a", "bcd", "efghijk", " ", " ", "\n"),
    size: "medium",
  });
  await fc.assert(fc.property(text, fc.integer({ min: 10, max: 60 }), (text, width) => {
    const wrapped = wrap(text, width);
    assert.deepEqual(wordsIn(wrapped), wordsIn(text));
    for (const line of wrapped.split("\n").filter((line) => line.length > width)) {
      assert.ok(wordsIn(line).length <= 1 || line.split(/ {2,}/).at(-1).split(" ").length === 1);
    }
    assert.equal(wrap(text, Infinity), text);
  }));
});

it("a continued line keeps its indent, or stays under the last column of a table", () => {
  assert.equal(wrap("  one two three", 10), "  one two\n  three");
  assert.equal(wrap("  1  one two three", 12), "  1  one two\n     three");
});

it("help, errors and setup wrap at a terminal's width, and the log does not", {
  skip: without("script"),
}, async () => {
  async function shown(args, untilPrinted) {
    await using terminal = inTerminal([...KNOB, ...args], { columns: 44 });
    await (untilPrinted ? terminal.printed(untilPrinted) : terminal.ended());
    return terminal.stdout;
  }
  const error = ["--step", "many", "--config", "none"];
  const setup = ["setup", "--config", tempFile(), "--edges-per-detent", "4"];
  const { stderr } = await knob(error);
  assert.ok(widest(stderr) > 44);
  assert.deepEqual(wordsIn(await shown(error)), wordsIn(stderr));
  for (const text of [await shown(["status", "-h"]), await shown(error)]) {
    assert.ok(widest(text) <= 44, text);
  }
  // A path is one word, and is not broken.
  assert.ok(widest((await shown(setup, /\[17\]/)).replace(/\/\S+/g, "")) <= 44);
  const daemon = ["replay", "-", "--send", "--listener-address", "none", "--player", "D=stop"];
  assert.ok(widest(await shown([...daemon, "--mpd", tempFile()], /warning.*\r/)) > 44);
});
