import assert from "node:assert/strict";
import { it } from "node:test";
import { splitArguments } from "../../src/cli/arguments.ts";
import { command } from "../../src/cli/command.ts";
import { dispatch } from "../../src/cli/dispatch.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { Process } from "../../tools/process.ts";
import { KNOB, knob } from "../support.ts";

it("a command line is split into flags and words", async () => {
  const cases = [
    ["set -12 a-1", {}, "set -12 a-1"],
    ["-- --step", {}, "--step"],
    ["-xy --invert run", { "-xy": "1", "--invert": "1" }, "run"],
    ["--invert=0 --new=a", { "--invert": "0", "--new": "a" }, ""],
    ["--exec=--a --step 1 --step 2", { "--exec": "--a", "--step": "2" }, ""],
    ["--exec a-- --step", { "--exec": "a--", "--step": undefined }, ""],
    ["--listener-address a --listener-address", { "--listener-address": undefined }, ""],
  ];
  for (const [line, flags, words] of cases) {
    const split = await splitArguments(line.split(" "), SETTINGS);
    assert.deepEqual([Object.fromEntries(split.flags), split.words.join(" ")], [flags, words]);
  }
});

it("a command gets its operand and its knobs, and gives the exit status", async () => {
  async function given(definition, ...words) {
    let seen;
    const run = (knobs, _, operand) => (seen = [knobs.length, operand], 7);
    const commands = { go: command({ flags: {}, run, ...definition }) };
    assert.equal(await dispatch(commands, ["go", ...words]), 7);
    return seen;
  }
  assert.deepEqual(await given({}), [1, ""]);
  assert.deepEqual(await given({ operand: "[FILE]" }), [1, ""]);
  assert.deepEqual(await given({ operand: "FILE", readsSettingsItself: true }, "a"), [0, "a"]);
  assert.deepEqual(await given({ operand: "[WORD...]" }, "3R", "click"), [1, "3R click"]);
  assert.deepEqual(await given({ readsSettingsItself: () => false }), [1, ""]);
});

it("a bug is thrown with its stack, and is not shown as a message", async () => {
  const go = command({ flags: {}, run: () => Promise.reject(new TypeError()) });
  await assert.rejects(dispatch({ go }, ["go"]), TypeError);
});

it("a wrong word names the commands, unless it may be a misspelt flag's password", async () => {
  const [word, flag, version] = await Promise.all([
    knob(["toString"]),
    knob(["--mqtt-pasword", "hunter2"]),
    knob(["-V"]),
  ]);
  assert.match(word.stderr, /no command "toString"; the commands are setup, run, status, /);
  assert.match(flag.stderr, /^rotary-knob: rotary-knob has no flag "--mqtt-pasword"; did you/);
  assert.doesNotMatch(flag.stderr, /hunter2/);
  assert.match(version.stdout, /^rotary-knob \d/);
});

it("a permission that Deno lacks is exit 2, with the place for its flag", async () => {
  const command = KNOB.filter((word) => word !== "--allow-net");
  await using program = new Process([...command, "demo"]);
  assert.equal(await program.ended(), 2);
  assert.match(program.stderr, /--allow-net.*That flag goes to `deno run`/);
});
