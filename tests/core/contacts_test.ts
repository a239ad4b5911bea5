// The decoder against the seeded model of an encoder, whose truth is known.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { seeded } from "../../models/synthetic.ts";
import { synthesize } from "../../models/timing.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsAsDue, eventsOf, letters, turn } from "../support.ts";
import { errors } from "../../tools/miscounts.ts";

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

/** How long after its edge each event comes, for a shell that wakes exactly at each deadline. */
function delays(edges, options) {
  return eventsAsDue(edges, options).map(({ event, at }) => at - event.time);
}

describe("an event is due", () => {
  it("within 0.2 ms of the edge that completes a clean detent", () => {
    for (const edgesPerDetent of [4, 2]) {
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

  it("15 ms after a reversal where detents touch, and at once otherwise", () => {
    const found = delays(sketch("b 20a 20A 20B 20a 20A 1b"), { edgesPerDetent: 1 });
    assert.deepEqual(found.map((ns) => Math.floor(ns / 1e3)), [80, 80, 15000, 80, 80, 1080, 80]);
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

describe("a swing about the detent is not taken for wear", () => {
  it("after a blink of one contact", () => {
    const text = "200B 3b 200BAba Bb Aa Bb 200BAba 200ABab 200BAba";
    assert.equal(turn(text, { start: "001", step: 4 }), "RRLR");
  });

  it("on a sound shaft that chatters, overshoots and has unequal quarters", () => {
    const flaws = { chatter: 0.1, skew: 0.3, overshoot: 0.9, edgesPerDetent: 4 };
    for (let seed = 0; seed < 60; seed++) {
      const { edges, truth } = turnShaft(strokes(50, ["click"], seed), { seed, ...flaws });
      assert.equal(letters(eventsOf(edges)), letters(truth), `seed ${seed}`);
    }
  });
});

describe("where detents touch", () => {
  const touching = (text) => turn(text, { edgesPerDetent: 1 });

  it("a step back counts only if its line is then still for 15 ms", () => {
    assert.equal(touching("b 50B 14.9b 3B 14b 50a"), "RR");
    assert.equal(touching("b 50B 15.1b"), "RLR");
  });

  it("it does so too while a blink makes the steps wait", () => {
    const edges = sketch("b 20B 3b 20a 100B 100b 3B 100A");
    const due = eventsAsDue(edges, { edgesPerDetent: 1 }).map(({ event }) => event);
    assert.deepEqual([letters(due), due], ["RRRR", eventsOf(edges, { edgesPerDetent: 1 })]);
  });

  it("drop-outs of both lines in turn soon count as wear", () => {
    const clicks = Array(10).fill([{ turn: 1, rate: 20 }, { rest: 300 }]).flat();
    let wrong = 0;
    for (let seed = 1; seed < 200; seed++) {
      const { edges, truth } = synthesize(clicks, { edgesPerDetent: 1, dropOut: 3, seed });
      wrong += errors(eventsOf(edges, { edgesPerDetent: 1 }), truth);
    }
    assert.ok(wrong <= 86, `${wrong} errors in 1990 detents`);
  });
});

describe("the spike filter", () => {
  it("lets no spike complete a detent, however steady the turn", () => {
    const end = (text) =>
      eventsOf(sketch(`100baBA baBA baBA baB ${text} 20b 20A 20B`), { accel: 10 });
    assert.deepEqual(end("5A .03a").map(({ value }) => value), end("").map(({ value }) => value));
  });

  it("takes edges of both lines within 20 µs as a jump", () => {
    assert.deepEqual(["b .019a", "b .021a"].map((text) => turn(text, { edgesPerDetent: 2 })), [
      "",
      "R",
    ]);
  });

  it("does not take a line's first level and its first edge for a spike", () => {
    assert.equal(turn(".05b aBA"), "R");
  });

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
