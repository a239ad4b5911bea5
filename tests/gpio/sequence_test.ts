import assert from "node:assert/strict";
import { it } from "node:test";
import { Sequence } from "../../src/gpio/sequence.ts";

/** The edges, written as `LINE:NUMBER`, that have a gap before them. */
function gapsIn(edges) {
  const sequence = new Sequence(3);
  return edges.split(" ").filter((edge) => sequence.isGapBefore(...edge.split(":").map(Number)));
}

it("each line counts from 1 by itself", () => {
  assert.deepEqual(gapsIn("0:1 1:1 0:2 2:1 1:2 0:3"), []);
  assert.deepEqual(gapsIn("0:1 1:2"), ["1:2"]);
  assert.deepEqual(gapsIn("0:0"), ["0:0"]);
});

it("one overflow is one gap, though it hit every line, and the next one is seen too", () => {
  assert.deepEqual(gapsIn("0:1 1:1 0:9 1:8 0:10 2:5 1:9 2:6"), ["0:9"]);
  assert.deepEqual(gapsIn("0:1 0:3 1:7 0:4 1:9"), ["0:3", "1:9"]);
});

it("the count goes round at 2^32 with no gap", () => {
  assert.deepEqual(gapsIn("0:4294967294 0:4294967295 0:0 0:1"), ["0:4294967294"]);
});
