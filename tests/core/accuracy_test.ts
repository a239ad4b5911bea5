// The manual's table of errors on synthetic knobs.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { seeded } from "../../models/synthetic.ts";
import { synthesize } from "../../models/timing.ts";
import { CLK, DT } from "../../src/core/edge.ts";
import { errors } from "../../tools/miscounts.ts";
import { errorsOfEach, statedRow } from "./accuracy.ts";

const MIXED = ["click", "hesitant click", "flick", "rock"];
const GEOMETRIES = [[4, 0], [4, 2], [2, 0]];
const seeds = (count, make) => Array.from({ length: count }, (_, seed) => make(seed));

function waveform({ edges, truth }, edgesPerDetent) {
  const errorsIn = (events) => errors(events, truth);
  return { edges, edgesPerDetent, detents: truth.length, errorsIn };
}

function shafts(kinds, count, flaws) {
  return seeds(18, (seed) => {
    const [edgesPerDetent, detentAt] = GEOMETRIES[seed % 3];
    const shaft = { seed, edgesPerDetent, detentAt, skew: 0.15, overshoot: 0.5, ...flaws };
    return waveform(turnShaft(strokes(count, kinds, seed), shaft), edgesPerDetent);
  });
}

/** Turns of up to 15 detents, at `low` to `high` cycles a second. */
function spins(low, high, flaws) {
  return seeds(8, (seed) => {
    const [random, edgesPerDetent] = [seeded(seed), seed % 2 ? 2 : 4];
    const moves = seeds(30, () => [{
      turn: Math.ceil(random(0, 15)) * Math.sign(random(-1, 1)),
      rate: random(low, high) * 4 / edgesPerDetent,
    }, { rest: random(80, 600) }]).flat();
    const knob = { seed, edgesPerDetent, bounce: 1, jitter: 0.3, ...flaws };
    return waveform(synthesize(moves, knob), edgesPerDetent);
  });
}

/** Forty single detents from a fresh start, for each geometry and with edges 8, 15 or 30 ms apart. */
function scratchy([lines, every, lasts], kind) {
  return seeds(18, (i) => {
    const seed = 18 * kind + i;
    const [random, [edgesPerDetent, detentAt]] = [seeded(seed), GEOMETRIES[i % 3]];
    const rate = 1000 / [8, 15, 30][Math.floor(i / 6)] / edgesPerDetent;
    const way = (n) => i % 2 ? Math.sign(random(-1, 1)) : n < 20 ? 1 : -1;
    const moves = seeds(40, (n) => [{ turn: way(n), rate }, { rest: random(150, 400) }]).flat();
    const flaws = { bounce: 0.6, jitter: 0.25, scratches: { lines, every, lasts } };
    const knob = { seed, edgesPerDetent, restsLow: detentAt === 2, ...flaws };
    return waveform(synthesize(moves, knob), edgesPerDetent);
  });
}

/** The contacts that are scratchy, the mean time between drop-outs, and their mean length in ms. */
const SCRATCHES = [
  [[CLK], 8, 1.6],
  [[CLK], 4, 0.5],
  [[CLK], 30, 1],
  [[DT], 20, 3],
  [[DT], 6, 2.5],
  [[CLK, DT], 10, 1],
  [[CLK, DT], 25, 2],
];
const DIRT = { spots: 20, width: 0.4 };

const ROWS = {
  "Sound: bouncing spins of up to 300 cycles a second": () => [spins(2, 300, { bounce: 2 })],
  "Sound: clicks, flicks and rocking, with chatter": () => [shafts(MIXED, 50, { chatter: 0.05 })],
  "The same, overshooting by up to 1.5 quarters": () => [
    shafts(MIXED, 50, { chatter: 0.05, skew: 0.3, overshoot: 1.5 }),
  ],
  "Sound: one edge a detent, with chatter": () => [seeds(30, (seed) => {
    const shaft = { seed, edgesPerDetent: 1, chatter: 0.03, overshoot: 0.2 };
    return waveform(turnShaft(strokes(40, ["click"], seed), shaft), 1);
  })],
  "Scratchy: seven kinds, slow single detents": () => SCRATCHES.map(scratchy),
  // A drop-out longer than the time between two edges could hide a whole state from any decoder.
  "Worn: spins, with drop-outs of up to 3, 8 or 20 ms": () =>
    [[3, 5, 40], [8, 3, 15], [20, 2, 6]].flatMap(([dropOut, low, high]) =>
      [0, 0.5].map((both) => spins(low, high, { dropOut, both }))
    ),
  "Dirty: clicks": () => [shafts(["click"], 60, { dirt: DIRT })],
  "Dirty: flicks": () => [shafts(["flick"], 20, { dirt: DIRT })],
  "Dirty: clicks, flicks and rocking, with chatter": () => [
    shafts(MIXED, 50, { dirt: { spots: 10, width: 0.25 }, chatter: 0.05 }),
  ],
  "The same, very dirty": () => [
    shafts(MIXED, 50, { dirt: { spots: 40, width: 0.6 }, chatter: 0.05 }),
  ],
};

describe("the synthetic knobs have the errors that the manual states", () => {
  for (const [name, make] of Object.entries(ROWS)) {
    it(name, () => {
      const kinds = make();
      const detents = kinds.flat().reduce((sum, one) => sum + one.detents, 0);
      assert.deepEqual([detents, ...errorsOfEach(kinds)], statedRow(name));
    });
  }
});
