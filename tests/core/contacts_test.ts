// The decoder against the seeded model of an encoder, whose truth is known.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { seeded } from "../../models/synthetic.ts";
import { synthesize } from "../../models/timing.ts";
import { createReversalFilter, removeBouncedTurns } from "../../src/core/reversal.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsAsDue, eventsOf, letters, turn } from "../support.ts";
import { errors } from "./plain_counter.ts";

function times(count, seed, make) {
  const random = seeded(seed);
  const signed = (most) => Math.ceil(random(0, most)) * (random(0, 1) < 0.5 ? 1 : -1);
  return Array.from({ length: count }, () => make(random, signed)).flat();
}

const turns = (low, high) => (random, signed) => [
  { turn: signed(15), rate: random(low, high) },
  { rest: random(80, 600) },
];

const SOUND = {
  "bounce of up to 2 ms": [turns(2, 60), { bounce: 2, jitter: 0.3 }],
  "flicks of 300 detents a second with bounce": [turns(300, 300), { bounce: 2, jitter: 0.2 }],
  "clean signals at 2,000 detents a second": [turns(2000, 2000), {}],
  "spikes of up to 60 µs on every line": [turns(2, 300), { spikes: 50, jitter: 0.3 }],
  "bounce and spikes at once": [turns(2, 60), { bounce: 2, spikes: 20 }],
  "a reversal at every detent": [
    (random) => [1, -1].map((turn) => ({ turn, rate: random(10, 20) })),
    { bounce: 2, jitter: 0.2 },
  ],
  "rocking": [
    (random, signed, edges) => [
      { rock: edges > 1 ? signed(edges - 1) : 0, rate: random(5, 50) },
      { rest: random(50, 200) },
      ...turns(5, 50)(random, signed),
    ],
    { bounce: 2 },
  ],
  "double clicks 45 ms apart": [
    () => [{ press: 22 }, { rest: 23 }, { press: 60 }, { rest: 45 }],
    { bounce: 2, spikes: 50 },
  ],
};

describe("a sound knob has no errors with", () => {
  for (const [name, [make, flaws]] of Object.entries(SOUND)) {
    it(name, () => {
      for (const edgesPerDetent of [4, 2, 1]) {
        for (let seed = 0; seed < 6; seed++) {
          const moves = times(30, seed, (random, signed) => make(random, signed, edgesPerDetent));
          const knob = { ...flaws, seed, edgesPerDetent, restsLow: seed % 2 === 1 };
          const { edges, truth } = synthesize(moves, knob);
          assert.equal(
            letters(eventsOf(edges, { edgesPerDetent })),
            letters(truth),
            `seed ${seed}`,
          );
        }
      }
    });
  }
});

describe("a worn knob has at most 0.5% errors with drop-outs", () => {
  // A drop-out longer than the time between two edges could hide a whole state from any decoder.
  for (const [dropOut, low, high] of [[3, 5, 40], [8, 3, 15], [20, 2, 6]]) {
    for (const both of [0, 0.5]) {
      it(`of up to ${dropOut} ms, ${both ? "half on both contacts" : "on one contact"}`, (t) => {
        let [wrong, all] = [0, 0];
        for (let seed = 0; seed < 8; seed++) {
          const edgesPerDetent = seed % 2 ? 2 : 4;
          const moves = times(60, seed, turns(low * 4 / edgesPerDetent, high * 4 / edgesPerDetent));
          const knob = { seed, edgesPerDetent, dropOut, both, bounce: 1, jitter: 0.3 };
          const { edges, truth } = synthesize(moves, knob);
          wrong += errors(eventsOf(edges, { edgesPerDetent }), truth);
          all += truth.length;
        }
        t.diagnostic(`${wrong} errors in ${all} detents`);
        assert.ok(wrong <= all * 0.005, `${wrong} errors in ${all} detents`);
      });
    }
  }
});

/** How long after its edge each event comes, for a shell that wakes exactly at each deadline. */
function delays(edges, options) {
  return eventsAsDue(edges, options).map(({ event, at }) => at - event.time);
}

describe("an event is due", () => {
  it("within 0.2 ms of the edge that completes a clean detent", () => {
    for (const edgesPerDetent of [4, 2, 1]) {
      const moves = times(40, 1, (random, signed) => [
        { rock: edgesPerDetent - 1, rate: 20 },
        ...turns(2, 2000)(random, signed),
      ]);
      const { edges, truth } = synthesize(moves, { edgesPerDetent });
      const found = delays(edges, { edgesPerDetent });
      assert.equal(found.length, truth.length);
      assert.ok(Math.max(...found) <= 0.2e6);
    }
  });

  it("at once after three steady steps, and after the spike filter otherwise", () => {
    const waits = (text, options) =>
      delays(sketch(text), options).map((ns) => Math.floor(ns / 1e3));
    assert.deepEqual(waits("100baBA baBA 100abAB"), [0, 0, 0]);
    assert.deepEqual(waits("100baB 11A 100ba 90B A 100b.2B.2b aBA"), [80, 80, 80]);
    assert.deepEqual(waits("100baBA", { edgesPerDetent: 2 }), [80, 80]);
    assert.equal(turn("100baB 30A .05a bAB"), "");
  });

  it("within 3 ms of a clean press", () => {
    const [delay] = delays(sketch("s"));
    assert.ok(delay <= 3e6);
  });

  it("at once again when a knob has stopped dropping out", () => {
    const found = delays(sketch(`b 20B 3b 20aBA ${"30b 30a 30B 30A ".repeat(50)}`));
    assert.ok(found[1] > 5e6);
    assert.ok(found.at(-1) <= 0.2e6);
  });

  it("at once again after a spin of four detents", () => {
    const found = delays(sketch(`b 20B 3b 20aBA ${"30b 30a 30B 30A ".repeat(5)}`));
    assert.ok(found[1] > 5e6);
    assert.ok(found.at(-1) <= 0.2e6);
  });
});

it("a swing about the detent is not taken for wear, even after a blink of one contact", () => {
  const text = "200B 3b 200BAba Bb Aa Bb 200BAba 200ABab 200BAba";
  assert.equal(turn(text, { start: "001", step: 4 }), "RRLR");
});

it("a reversal that is decided late is not cancelled by a turn long after it", () => {
  const turnAt = (event, ms, dueMs) => ({ event, time: ms * 1e6, due: dueMs * 1e6 });
  const turns = [turnAt("R", 0, 50), turnAt("L", 1, 51), turnAt("R", 51.5, 51.5)];
  assert.equal(letters(removeBouncedTurns(createReversalFilter(2e6), turns, Infinity)[1]), "RLR");
});

describe("the spike filter", () => {
  it("lets steady motion through that is quicker than a spike", () => {
    assert.match(turn("baBA".repeat(50), { step: 0.025 }), /^R{48,50}$/);
  });

  it("removes a spike that begins just after the other line's edge", () => {
    assert.equal(turn("b .015a .075A", { edgesPerDetent: 1 }), "R");
  });
});

describe("a fixed debounce", () => {
  it("makes an open wait for that long", () => {
    assert.equal(turn("ba B 1A 3b 1a BA", { debounceMs: 5, step: 20 }), "R");
    assert.deepEqual(delays(sketch("baBA", { step: 20 }), { debounceMs: 5 }), [5e6 + 1]);
  });

  it("of 0 believes every edge", () => {
    assert.equal(turn("b .01B .01b", { edgesPerDetent: 1, debounceMs: 0 }), "RLR");
  });

  it("is the button's own", () => {
    assert.equal(turn("s 1S 1s 1S", { buttonDebounceMs: 0 }), "CC");
    assert.equal(turn("s 30S", { buttonDebounceMs: 50 }), "");
    assert.equal(turn("s 30S", { debounceMs: 50 }), "C");
  });
});
