import assert from "node:assert/strict";
import { it } from "node:test";
import { createDebounce, debounce } from "../../src/core/debounce.ts";

/** The levels that are believed, of phases such as `[time, "10"]`, with a wait of 10. */
function believed(...phases) {
  const given = phases.map(([time, levels], i) => ({
    time,
    levels: parseInt(levels, 2),
    isResync: i === 0,
  }));
  return debounce(createDebounce(10), given, Infinity)[1].map(({ levels }) =>
    levels.toString(2).padStart(2, "0")
  ).join(" ");
}

it("a short open is not believed, and a long one is", () => {
  assert.equal(believed([0, "00"], [20, "10"], [25, "00"], [40, "10"]), "00 00 00 10");
});

it("a line that is already open stays so, though it closes while the other one waits", () => {
  assert.equal(believed([0, "10"], [20, "11"], [25, "01"]), "10 11 01");
});
