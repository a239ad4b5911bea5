import assert from "node:assert/strict";
import { it } from "node:test";
import { screenOf } from "../../src/status/screen.ts";
import { fc } from "../support.ts";

const LONG = "It has several likely causes, and they take some lines to tell. ".repeat(4);
const reportOf = (name, { isOk = true, problems = [], notes = [] } = {}) => ({
  name,
  source: "CLK 17, DT 27, SW 22 on /dev/gpiochip0 (pinctrl-bcm2711) with libgpiod 2.2.1",
  pins: { clk: 17, dt: 27, sw: 22 },
  levels: { clk: 1, dt: 1, sw: 1 },
  edges: { clk: 32, dt: 8, sw: 0 },
  position: 8,
  contacts: "sound",
  events: [],
  outputs: { volume: { ok: isOk, detail: `Sends to MPD. ${isOk ? "" : LONG}`, notes } },
  problems,
  notes: [],
});

it("a screen that is too short keeps each knob's problem, and says that it was shortened", async () => {
  const sizes = [fc.integer({ min: 1, max: 4 }), fc.integer({ min: 3, max: 60 })];
  await fc.assert(fc.property(...sizes, (knobs, rows) => {
    const names = Array.from({ length: knobs }, (_, i) => `knob${i}`);
    const reports = names.map((name) => reportOf(name, { problems: [`${name} is dead. ${LONG}`] }));
    const whole = screenOf(reports, { columns: 79 });
    const lines = screenOf(reports, { columns: 79, rows });
    assert.ok(lines.length <= rows && lines.every((line) => line.length <= 79));
    if (whole.length <= rows) assert.deepEqual(lines, whole);
    else assert.match(lines.at(-1), /^Shortened/);
    for (const name of rows > 2 * knobs ? names : []) {
      assert.ok(lines.some((line) => line.includes(`${name} is dead`)), lines.join("\n"));
    }
  }));
});

it("it says that there are no problems only if every output works too", () => {
  const text = (options) => screenOf([reportOf("", options)], { columns: 79 }).join("\n");
  assert.match(text({ notes: ["This is a guess."] }), /^Note +This is a guess.\nProblems +none$/m);
  assert.doesNotMatch(text({ isOk: false }), /Problem/);
});
