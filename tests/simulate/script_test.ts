import assert from "node:assert/strict";
import { it } from "node:test";
import { InputError } from "../../src/errors.ts";
import { checkSteps } from "../../src/simulate/check.ts";
import { parseKeys } from "../../src/simulate/keys.ts";
import { parseScript } from "../../src/simulate/script.ts";
import { fc, settingsOf } from "../support.ts";

it("a script may use any case, commas, line breaks and comments", () => {
  assert.deepEqual(parseScript(" 12r,Left, 2CLICK # then wait\n1.25S .5ms\t40/s,0right l"), [
    { does: "R", count: 12 },
    { does: "L", count: 1 },
    { does: "click", count: 2 },
    { does: "pause", time: 1.25e9 },
    { does: "pause", time: 0.5e6 },
    { does: "speed", time: 25e6 },
    { does: "R", count: 0 },
    { does: "L", count: 1 },
  ]);
  assert.deepEqual(parseScript(" # nothing"), []);
});

it("an unknown word is named", () => {
  for (const word of "clik R3 3 -3R 1.5R 1,5s 2m 5msec RL C constructor".split(" ")) {
    const isNamed = (error) =>
      error instanceof InputError &&
      error.message.startsWith(`unknown word "${word}"; use R, L, click,`);
    assert.throws(() => parseScript(`R ${word} L`), isNamed, word);
  }
});

it("a number that is out of range is named, and the limits themselves are allowed", () => {
  for (const word of ["1000001R", `${"9".repeat(400)}L`, "0/s", "1001/s", "86401s"]) {
    assert.throws(
      () => parseScript(word),
      /^InputError: "\d.*" is out of range: use \S+ to \d+ \w/,
    );
  }
  assert.equal(parseScript("1000000R 0.01/s 1000/s 0s 86400s").length, 5);
});

// A pattern that takes quadratic time would need half an hour for one of these words.
it("a word of a million characters is judged quickly", () => {
  const digits = "1".repeat(1_000_000);
  for (const word of [digits, `${digits}.${digits}x`, `${digits}r!`, "1,".repeat(500_000) + "1"]) {
    assert.throws(() => parseScript(word), /^InputError: unknown word .{1,300}$/);
  }
  assert.throws(() => parseScript(`${digits}s`), /is out of range/);
});

const check = (script, settings) => checkSteps(parseScript(script), settingsOf(settings));

it("a move that needs a missing line is refused", () => {
  const [noButton, noShaft] = [{ swGpioPin: "none" }, { clkGpioPin: "none", dtGpioPin: "none" }];
  assert.throws(() => check("R press", noButton), /"press" needs a button/);
  for (const turn of "RL") {
    assert.throws(() => check(`click ${turn}`, noShaft), /needs a knob that/);
  }
  assert.deepEqual([check("R L 0click 1s", noButton), check("click press", noShaft)], [[], []]);
});

it("a gesture that the settings do not send gets one warning, with the remedy", () => {
  assert.deepEqual(check("click 2double hold double"), [
    '"double" sends only C C with these settings; add double to --button-events',
    '"hold" sends only C with these settings; add hold to --button-events',
  ]);
  assert.deepEqual(check("click", { buttonEvents: "hold" }), [
    '"click" sends nothing with these settings; add click to --button-events',
  ]);
  const slowButton = { buttonEvents: "click,double", buttonDebounceMs: 400 };
  assert.match(check("double", slowButton)[0], /only K K .* below --hold-ms and --double-ms$/);
  assert.match(check("click", { ...slowButton, holdMs: 300 })[0], /nothing .* below --hold-ms$/);
  assert.deepEqual(check("click double hold", { buttonEvents: "click,double,repeat" }), []);
});

it("a speed that the debounce cannot follow gets a warning", () => {
  assert.deepEqual(check("R 100/s", { debounceMs: 4.8 }), [
    "--debounce-ms limits the speed to 50 detents a second",
  ]);
  assert.deepEqual([check("50/s 1ms", { debounceMs: 4.8 }), check("1000/s")], [[], []]);
});

const KEYS = {
  "\x1b[C": "R",
  "\x1bOA": "R",
  "\x1b[1;5D": "L",
  "\x1b[B": "L",
  " ": "click",
  "\r": "click",
  D: "double",
  h: "hold",
  p: "toggle",
  q: "quit",
  "\x04": "quit",
  "\x03": "stop",
  // Home, F1 and Delete contain letters of other keys. Escape alone must not swallow the next key.
  "\x1b[H": [],
  "\x1bOP": [],
  "\x1b[3~": [],
  "\x1b": [],
  x: [],
};

it("keys mean the same wherever the reads split them", async () => {
  const typed = fc.array(fc.constantFrom(...Object.keys(KEYS)), { minLength: 1 });
  await fc.assert(fc.property(typed, fc.nat(), (keys, at) => {
    const text = keys.join("");
    const first = parseKeys(text.slice(0, at % text.length));
    const second = parseKeys(first.rest + text.slice(at % text.length));
    assert.deepEqual([...first.actions, ...second.actions], keys.flatMap((key) => KEYS[key]));
  }));
});
