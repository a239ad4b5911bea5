// A command's own flags take the values that its help names.
import assert from "node:assert/strict";
import { it } from "node:test";
import { COMMANDS } from "../../src/cli/commands.ts";
import { WAVEFORM_FLAGS } from "../../src/cli/waveform_flags.ts";
import { readTable } from "../../src/settings/options.ts";
import { SWITCH } from "../../src/settings/values.ts";

it("every flag is a switch, or has a word for its value and says what it allows", () => {
  for (const { flags } of Object.values(COMMANDS)) {
    for (const [key, { kind }] of Object.entries(flags)) {
      assert.ok(kind === SWITCH || (kind.placeholder && kind.allowed), key);
    }
  }
});

it("the flags for a waveform take each unit, a rate and a voltage below zero", () => {
  for (const timeUnit of ["s", "ms", "us", "ns"]) {
    const flags = [["--time-unit", timeUnit], ["--samplerate", "1MHz"], ["--threshold", "-2.5"]];
    const read = readTable(WAVEFORM_FLAGS, new Map(flags));
    assert.deepEqual([read.timeUnit, read.samplerate, read.threshold], [timeUnit, 1e6, -2.5]);
  }
});
