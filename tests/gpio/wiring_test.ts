import assert from "node:assert/strict";
import { it } from "node:test";
import { CLK, SW } from "../../src/core/edge.ts";
import { asKnobLines, faultInWiring, inputsOf } from "../../src/gpio/wiring.ts";

it("the first line that is read is CLK, or SW for a button alone", () => {
  const batch = { edges: [{ time: 1, line: 0, level: 0 }], now: 1 };
  const lineWith = (wiring) => asKnobLines(batch, inputsOf(wiring)).edges[0].line;
  assert.deepEqual([{}, { clkGpioPin: "none", dtGpioPin: "none" }].map(lineWith), [CLK, SW]);
});

it("SW has its own bias if that is given, and otherwise follows CLK and DT", () => {
  const biases = (wiring) => inputsOf(wiring).map(({ bias }) => bias.slice(5)).join();
  assert.equal(biases({}), "up,up,up");
  assert.equal(biases({ swActiveHigh: true }), "up,up,down");
  assert.equal(biases({ bias: "pull-down" }), "down,down,down");
  assert.equal(biases({ bias: "pull-down", swBias: "pull-up" }), "down,down,up");
  assert.equal(biases({ swActiveHigh: true, swBias: "pull-up" }), "up,up,up");
  assert.match(faultInWiring({ swBias: "up" }), /^swBias is up, but must be one of pull-up/);
  assert.equal(faultInWiring({ swBias: "disabled" }), undefined);
});
