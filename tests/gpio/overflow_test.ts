import assert from "node:assert/strict";
import { it } from "node:test";
import { afterFullQueue, afterGap } from "../../src/gpio/overflow.ts";
import { sketch } from "../../src/waveform/sketch.ts";

const changes = (text) => sketch(text, { start: "" });
/** As a sketch, with each time in ms, and `?` after a line whose level is unknown. */
const shown = ({ edges }) =>
  edges.map(({ time, line, level }) =>
    time / 1e6 + (level ? "ABS" : "abs")[line] + (level === null ? "?" : "")
  )
    .join(" ");

it("after a gap every line is unknown, and then starts from before its first edge", () => {
  const mended = afterGap(changes("5A 1b 1a"), [0, 0, 0], 9e6);
  assert.equal(shown(mended), "4.999a? 4.999b? 4.999s? 4.999a 4.999B 4.999s 5A 6b 7a");
  assert.deepEqual([mended.lost, mended.reread], [true, []]);
});

it("after a full queue, CLK and DT are unknown from its last edge until they are read again", () => {
  const mended = afterFullQueue(changes("1b 1a 1B 1s 1b"), [0], [1, 0, 0], 9e6);
  assert.equal(shown(mended), "1b 2a 4s 2.001a? 2.001b? 9A 9b");
  assert.deepEqual([mended.lost, mended.reread], [true, [0, 1]]);
});

it("if the other line has not moved since, or it is the button's queue, one level mends it", () => {
  const bounce = afterFullQueue(changes("1a 1b 1B"), [1], [0, 0, 1], 9e6);
  assert.deepEqual([shown(bounce), bounce.lost, bounce.reread], ["1a 2b 3B 9b", false, [1]]);
  const button = afterFullQueue(changes("1s 1b"), [2], [1, 0, 1], 9e6);
  assert.deepEqual([shown(button), button.lost], ["1s 2b 9S", false]);
});
