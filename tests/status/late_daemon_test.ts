// A daemon that is late in deciding an event must not be taken for one whose position was set.
import assert from "node:assert/strict";
import { it } from "node:test";
import { fitOf } from "../../src/status/recent_values.ts";
import { sketch } from "../../src/waveform/sketch.ts";

/** `positions` has the daemon's position before each detent, and then at the end. */
function fit(text, positions, endsAfterMs = 1000) {
  const edges = sketch(text);
  const before = edges.map((_, i) => positions[Math.floor(Math.max(0, i - 3) / 4)]);
  const now = edges.at(-1).time + endsAfterMs * 1e6;
  return fitOf({ edges, positions: before, now }, {}, positions.at(-1));
}

it("a last event may be undecided for a moment, and no longer", () => {
  assert.deepEqual(fit("baBA", [0, 0], 50), { initial: 0 });
  assert.deepEqual(fit("baBA", [0, 1], 50), { initial: 0 });
  assert.deepEqual(fit("baBA", [0, 0], 500), { initial: 0, until: 0 });
});

it("a position that stayed the same over a long pause shows a set, and over a short one does not", () => {
  assert.deepEqual(fit("baBA 900baBA", [0, 0, 2]), { initial: 0 });
  assert.deepEqual(fit("baBA 1100baBA", [0, 0, 1]), { initial: -1, from: 1120e6 });
});

it("the values are said to be right only from or until a moment when nothing was undecided", () => {
  const detents = "baBA 500baBA 20baBA 500baBA";
  assert.deepEqual(fit(detents, [0, 1, 9, 10, 11]), { initial: 7, from: 1070e6 });
  assert.deepEqual(fit(detents, [0, 1, 2, 3, 9]), { initial: 0, until: 1070e6 });
  assert.deepEqual(fit("baBA 500baBA 20baBA", [0, 1, 2, 9]), { initial: 0, until: 520e6 });
});
