// The decoder against the plain counter, on a synthetic shaft with dirt at fixed angles.
import assert from "node:assert/strict";
import { it } from "node:test";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { eventsOf } from "../support.ts";
import { errors } from "../../tools/miscounts.ts";
import { plainCounter } from "./plain_counter.ts";

const MIXED = ["click", "hesitant click", "flick", "rock"];
/** The strokes, how many, the flaws, and the errors that docs/decoding.md states. */
const FAMILIES = {
  "clicks": [["click"], 60, { dirt: { spots: 20, width: 0.4 } }, 88, 122],
  "flicks": [["flick"], 20, { dirt: { spots: 20, width: 0.4 } }, 181, 292],
  "all strokes, with chatter": [
    MIXED,
    50,
    { dirt: { spots: 10, width: 0.25 }, chatter: 0.05 },
    17,
    68,
  ],
  "the same, very dirty": [MIXED, 50, { dirt: { spots: 40, width: 0.6 }, chatter: 0.05 }, 296, 544],
  "no dirt, but a wide swing": [MIXED, 50, { chatter: 0.05, skew: 0.3, overshoot: 1.5 }, 18, 22],
};

for (const [name, [kinds, count, flaws, ...stated]] of Object.entries(FAMILIES)) {
  it(`on a dirty shaft it has the errors that the manual states: ${name}`, (t) => {
    let [ours, plain, detents] = [0, 0, 0];
    for (let seed = 0; seed < 18; seed++) {
      const [edgesPerDetent, detentAt] = [[4, 0], [4, 2], [2, 0]][seed % 3];
      const shaft = { seed, edgesPerDetent, detentAt, skew: 0.15, overshoot: 0.5, ...flaws };
      const { edges, truth } = turnShaft(strokes(count, kinds, seed), shaft);
      ours += errors(eventsOf(edges, { edgesPerDetent }), truth);
      plain += errors(plainCounter(edges, edgesPerDetent), truth);
      detents += truth.length;
    }
    const result = `${ours} errors in ${detents} detents, and the plain counter ${plain}`;
    t.diagnostic(result);
    assert.deepEqual([ours, plain], stated);
  });
}
