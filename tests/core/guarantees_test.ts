// The guarantees of docs/decoding.md, each against a plain counter and with uneven timing.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { seeded } from "../../models/synthetic.ts";
import { addBounce } from "../../models/timing.ts";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { createDecoder, decode } from "../../src/core/decoder.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, fc, letters, turn } from "../support.ts";
import { plainCounter } from "./plain_counter.ts";

const MANY = { numRuns: 400 };
const LONG = { maxLength: 40, size: "max" };
/** Any number of a range, with each power of ten equally likely. */
const between = (low, high) => fc.nat(1000).map((n) => low * (high / low) ** (n / 1000));
const upTo = (most) => fc.nat(20).map((n) => most * n / 20);
const sign = fc.constantFrom(1, -1);
const fourOrTwo = fc.constantFrom(4, 2);
const anyEdges = fc.constantFrom(4, 2, 1);
const positionOf = (events) => events.reduce((sum, { event }) => sum + (event === "R" ? 1 : -1), 0);
const spinOf = (way, detents) => (way > 0 ? "R" : "L").repeat(detents);

/** The sketch of a walk from the quarter `from`. Each move is `[ms before it, steps]`. */
function walk(moves, from = 0) {
  let at = from;
  return moves.flatMap(([ms, steps]) =>
    Array.from({ length: Math.abs(steps) }, (_, i) => {
      const letter = steps > 0 ? "baBA"[at++ & 3] : "BAba"[--at & 3];
      return `${i === 0 ? ms.toFixed(3) : 0}${letter}`;
    })
  ).join("");
}

/** Any steps and jumps, at times from a spike's to a pause's. */
const junk = fc.array(
  fc.tuple(fc.constantFrom(0.07, 0.3, 1, 2.5, 5, 8, 20, 30, 200), fc.constantFrom(1, -1, 1, -1, 2)),
  { maxLength: 60, size: "max" },
);

describe("1. a clean spin of four cycles or more is counted whole", () => {
  const spin = fc.record({
    before: junk,
    contacts: fc.constantFrom("auto", "worn"),
    edgesPerDetent: anyEdges,
    way: sign,
    cycles: fc.integer({ min: 4, max: 12 }),
    rest: fc.oneof(fc.constant(30), between(81, 5000)),
    fastest: between(0.125, 499),
    unevenness: between(1, 4000),
    seed: fc.nat(),
  });

  it("whatever came before, with its true times", async () => {
    await fc.assert(
      fc.property(spin, (given) => {
        const { before, edgesPerDetent, way, cycles, rest, fastest, unevenness, seed } = given;
        const random = seeded(seed);
        // With no pause before it, a spin must have none in it, and its first cycle is uncertain.
        const [longest, certain] = rest > 80 ? [499, 0] : [80, 4];
        const gap = () => Math.min(longest, fastest * unevenness ** random(0, 1));
        const gaps = Array.from({ length: 4 * cycles }, gap);
        const edges = sketch(walk([...before, ...gaps.map((ms, i) => [i ? ms : rest, way])]));
        const spun = edges.slice(-gaps.length);
        // The spin starts at a detent, wherever the junk has left the shaft.
        const quarter = before.reduce((sum, [, steps]) => sum + steps, 0) & 3;
        const detentAt = [["11", "10", "00", "01"][quarter]];
        const options = { edgesPerDetent, detentAt, contacts: given.contacts };
        const events = eventsOf(edges, options).filter(({ time }) => time >= spun[certain].time);
        const ends = spun.slice(certain).filter((_, i) => (i + 1) % edgesPerDetent === 0);
        assert.equal(letters(events), spinOf(way, ends.length));
        assert.deepEqual(events.map(({ time }) => time), ends.map(({ time }) => time));
      }),
      { numRuns: 2500 },
    );
  });
});

describe("2. on a sound knob the events are the plain counter's", () => {
  const shaft = fc.record({
    seed: fc.nat(),
    edgesPerDetent: anyEdges,
    detentAt: fc.constantFrom(0, 2),
    skew: upTo(0.3),
    chatter: fc.oneof(fc.constant(0), upTo(0.1)),
    overshoot: upTo(0.9),
  });

  it("with bounce, chatter, overshoot and skewed phases", async () => {
    await fc.assert(fc.property(shaft, fc.constantFrom(0, 2e6), (shaft, bounce) => {
      const { seed, edgesPerDetent } = shaft;
      const hand = strokes(
        10,
        ["click", "measured click", "hesitant click", "flick", "rock"],
        seed,
      );
      const edges = addBounce(
        turnShaft(hand, shaft).edges,
        shaft.chatter ? 0 : bounce,
        seeded(seed),
      );
      const [ours, plain] = [
        eventsOf(edges, { edgesPerDetent }),
        plainCounter(edges, edgesPerDetent),
      ];
      if (edgesPerDetent === 1) assert.equal(positionOf(ours), positionOf(plain));
      else assert.equal(letters(ours), letters(plain));
    }));
  });

  it("when the hand turns back without a pause, over edges that chatter", async () => {
    const blink = fc.constantFrom(0.2, 0.7, 2.5, 6);
    const chatter = fc.array(fc.tuple(blink, blink), { maxLength: 2 });
    const step = fc.tuple(fc.constantFrom(3, 5, 10, 20, 40), chatter);
    const steps = fc.array(step, { minLength: 4, maxLength: 4 });
    const cycle = fc.tuple(sign, fc.integer({ min: 30, max: 80 }), steps);
    await fc.assert(
      fc.property(fc.array(cycle, LONG), fourOrTwo, (cycles, edgesPerDetent) => {
        const moves = cycles.flatMap(([way, rest, steps]) =>
          steps.flatMap(([gap, chatter], i) => [
            [i ? gap : rest, way],
            ...chatter.flatMap(([stays, returns]) => [[stays, -way], [returns, way]]),
          ])
        );
        const edges = sketch(walk(moves, 2), { start: "001" });
        const [ours, plain] = [
          eventsOf(edges, { edgesPerDetent }),
          plainCounter(edges, edgesPerDetent),
        ];
        assert.equal(letters(ours), letters(plain));
      }),
    );
  });
});

describe("3. nothing that is learnt is permanent", () => {
  /** The events of these steps, each turned round if it would reach another detent. */
  function rocked(moves, edgesPerDetent, from) {
    let at = 0;
    const within = moves.map(([ms, step]) => {
      if (Math.abs(at + step) === edgesPerDetent) step = -step;
      at += step;
      return [ms, step];
    });
    return turn(walk(within, from), { edgesPerDetent, start: from ? "001" : "111" });
  }

  it("rocking that reaches no other detent sends nothing, if its edges are 20 ms apart or more", async () => {
    const dwell = fc.oneof(between(20, 30), between(20, 5000));
    const rocking = fc.array(fc.tuple(dwell, sign), { maxLength: 120, size: "max" });
    await fc.assert(
      fc.property(rocking, fourOrTwo, fc.constantFrom(0, 2), (moves, edgesPerDetent, from) => {
        assert.equal(rocked(moves, edgesPerDetent, from), "");
      }),
      MANY,
    );
  });

  it("quicker rocking can look like drop-outs, as often as the manual says", () => {
    const random = seeded(1);
    const oneOf = (list) => list[Math.floor(random(0, list.length))];
    const sending = (gap) =>
      Array.from({ length: 1000 }).filter(() =>
        rocked(
          Array.from({ length: 60 }, () => [gap(), oneOf([1, -1])]),
          oneOf([4, 2]),
          oneOf([0, 2]),
        )
      ).length;
    assert.deepEqual([() => random(2, 30), () => 2 * 15 ** random(0, 1)].map(sending), [10, 122]);
  });

  it("after any hesitation the position is right, and single detents count at once", async () => {
    const detent = fc.tuple(sign, fc.constantFrom(5, 20, 400), fc.constantFrom(5, 200, 900));
    await fc.assert(
      fc.property(fc.array(detent, { maxLength: 30 }), fc.array(sign), (hesitant, singles) => {
        const moves = [...hesitant, ...singles.map((way) => [way, 300, 5])].flatMap((
          [way, before, halfWay],
        ) => [before, 5, halfWay, 5].map((ms) => [ms, way]));
        const edges = sketch(walk(moves));
        const [ours, plain] = [eventsOf(edges), plainCounter(edges)];
        assert.equal(positionOf(ours), positionOf(plain));
        const last = (events) => events.slice(events.length - singles.length).map((e) => e.time);
        assert.deepEqual(last(ours), last(plain));
      }),
      MANY,
    );
  });

  it("after any wear, quick single detents are soon counted again", async () => {
    await fc.assert(fc.property(junk, (before) => {
      const toRest = (2 - before.reduce((sum, [, steps]) => sum + steps, 0)) & 3;
      const click = (way) => [300, 2, 2, 2].map((ms) => [ms, way]);
      const clicks = Array(10).fill([...click(1), ...click(-1)]).flat();
      const edges = sketch(walk([...before, ...Array(toRest).fill([50, 1]), ...clicks]));
      const events = eventsOf(edges, { detentAt: ["00"] });
      assert.equal(
        letters(events.filter(({ time }) => time >= edges.at(-32).time)),
        "RL".repeat(4),
      );
    }));
  });
});

describe("4. a jump of both lines", () => {
  const gap = fc.integer({ min: 1, max: 300 });

  it("within a detent goes on the way that the knob was going", async () => {
    const detent = fc.tuple(sign, fc.constantFrom([1, 2, 1], [1, 1, 2], [1, 1, 1, 1]), gap, gap);
    await fc.assert(
      fc.property(fc.array(detent, LONG), (detents) => {
        const moves = detents.flatMap(([way, steps, rest, ms]) =>
          steps.map((count, i) => [i ? ms : 100 + rest, way * count])
        );
        const truth = detents.map(([way]) => spinOf(way, 1)).join("");
        assert.equal(turn(walk(moves), { detentAt: ["11"] }), truth);
      }),
      MANY,
    );
  });

  it("does so in quick flicks too, from either rest", async () => {
    const steps = fc.constantFrom([1, 2, 1], [1, 1, 2], [1, 1, 1, 1]);
    const gaps = fc.array(fc.constantFrom(0.3, 1, 3, 10, 30), { minLength: 4, maxLength: 4 });
    const flick = fc.tuple(sign, fc.array(fc.tuple(steps, gaps), { minLength: 1, maxLength: 3 }));
    await fc.assert(fc.property(fc.array(flick, LONG), fc.constantFrom(0, 2), (flicks, from) => {
      const moves = flicks.flatMap(([way, detents]) =>
        detents.flatMap(([steps, ms], n) =>
          steps.map((count, i) => [i || n ? ms[i] : 200, way * count])
        )
      );
      const truth = flicks.map(([way, detents]) => spinOf(way, detents.length)).join("");
      assert.equal(turn(walk(moves, from), { start: from ? "001" : "111" }), truth);
    }));
  });

  it("that is undone at once counts nothing", () => {
    assert.equal(turn("b a0B A0b B"), "");
  });

  it("from a detent costs at most that detent, and never counts against the last turn", async () => {
    const detent = fc.tuple(sign, fc.boolean(), gap);
    await fc.assert(
      fc.property(fc.array(detent, LONG), fourOrTwo, (detents, edgesPerDetent) => {
        const moves = detents.flatMap(([way, jumps, ms]) =>
          [...jumps ? [2] : [1, 1], ...Array(edgesPerDetent - 2).fill(1)]
            .map((count, i) => [i ? ms : 100 + ms, way * count])
        );
        const allowed = detents.map(([way, jumps]) => spinOf(way, 1) + (jumps ? "?" : "")).join("");
        const options = { edgesPerDetent, detentAt: ["11"] };
        assert.match(turn(walk(moves), options), new RegExp(`^${allowed}$`));
      }),
      MANY,
    );
    assert.equal(turn("baBA b0a BA"), "RR");
    assert.equal(turn("baBA a0b AB"), "R");
  });
});

describe("5. calling again at each deadline", () => {
  it("gives every pending event, and ends, on any clock", async () => {
    const clock = fc.constantFrom(0, -1e12, 2 ** 53, 1.8e18);
    await fc.assert(
      fc.property(junk, anyEdges, clock, (moves, edgesPerDetent, zero) => {
        const edges = sketch(`${walk(moves)} s 50S 50s`).map((e) => ({
          ...e,
          time: zero + e.time,
        }));
        const options = { edgesPerDetent, buttonEvents: ["press", "hold", "click", "double"] };
        let result = decode(createDecoder(options), { edges, now: edges.at(-1).time });
        const events = [...result.events];
        for (let calls = 0; result.deadline < Infinity; calls++) {
          assert.ok(calls < 200, "it stalls");
          result = decode(result.decoder, { edges: [], now: result.deadline + 1 });
          events.push(...result.events);
        }
        assert.deepEqual(events, eventsOf(edges, options, Infinity));
      }),
      MANY,
    );
  });
});

describe("each click counts as it happens", () => {
  const REST = [["11"], ["11", "10"], ["10"], ["00", "10"], ["00"], ["00", "01"], ["01"], [
    "11",
    "01",
  ]];
  for (const edgesPerDetent of [4, 2]) {
    it(`with ${edgesPerDetent} edges a detent, wherever --detent-at puts the detents`, () => {
      REST.forEach((detentAt, i) => {
        const shaft = { seed: i, edgesPerDetent, detentAt: i / 2, overshoot: 0.3 };
        const { edges, truth, starts } = turnShaft(strokes(20, ["click"], i), shaft);
        const events = eventsOf(addBounce(edges, 1e6, seeded(i)), { edgesPerDetent, detentAt });
        assert.equal(letters(events), letters(truth), `${detentAt}`);
        const strokeOf = ({ time }) => starts.findLastIndex((start) => start <= time);
        assert.deepEqual(events.map(strokeOf), [...starts.keys()]);
      });
    });
  }
});
