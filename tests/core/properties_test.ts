// What must hold for every waveform: generated ones, and mutations of the corpus.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { seeded } from "../../models/synthetic.ts";
import { addBounce, synthesize } from "../../models/timing.ts";
import { readScenarios } from "../../hil/runner/scenario.ts";
import { createDecoder, decode, finish } from "../../src/core/decoder.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { CORPUS, eventsAsDue, eventsOf, fc, letters } from "../support.ts";

const corpus = await readScenarios(`${CORPUS}expected.json`, assert.fail);
const optionsOf = ({ args }) => ({ edgesPerDetent: Number(args[1] ?? 4) });
const edgesPerDetent = fc.constantFrom(4, 2, 1);

const move = fc.oneof(
  fc.record({ turn: fc.integer({ min: -5, max: 5 }), rate: fc.integer({ min: 2, max: 60 }) }),
  fc.record({ press: fc.integer({ min: 25, max: 1500 }) }),
).chain((next) => fc.integer({ min: 30, max: 400 }).map((rest) => [next, { rest }]));

/** A sound knob: generated, or from the corpus at another speed. */
const clean = fc.oneof(
  fc.tuple(fc.array(move), edgesPerDetent, fc.boolean()).map(([moves, edges, restsLow]) => ({
    ...synthesize(moves.flat(), { edgesPerDetent: edges, restsLow }),
    options: { edgesPerDetent: edges },
  })),
  fc.tuple(
    fc.constantFrom(...corpus.filter(({ name }) => !/worn|bounce/.test(name))),
    fc.integer({ min: 1, max: 20 }),
  ).map(([file, slower]) => ({
    edges: file.edges.map((edge) => ({ ...edge, time: edge.time * slower })),
    truth: file.truth,
    options: optionsOf(file),
  })),
);

const gap = fc.constantFrom(0, 1e3, 15e3, 50e3, 80e3, 3e5, 1e6, 2e6, 5e6, 16e6, 3e7, 1e9);
const stray = fc.tuple(gap, fc.nat(2), fc.constantFrom(0, 1, 0, 1, 0, 1, 0, 1, null));

/** Any edges at all, or a corpus file with edges dropped and others thrown in. */
const wild = fc.record({
  edges: fc.oneof(
    fc.array(stray, { maxLength: 300, size: "max" }).map((strays) => {
      let time = 0;
      return strays.map(([gap, line, level]) => ({ time: time += gap, line, level }));
    }),
    fc.tuple(fc.constantFrom(...corpus), fc.array(fc.nat()), fc.array(fc.tuple(fc.nat(), stray)))
      .map(([{ edges }, drops, extras]) =>
        [
          ...edges.filter((_, i) => !drops.some((drop) => drop % edges.length === i)),
          ...extras.map(([at, [gap, line, level]]) => (
            { time: edges[at % edges.length].time + gap, line, level }
          )),
        ].sort((a, b) => a.time - b.time)
      ),
  ),
  options: fc.record({
    edgesPerDetent,
    debounceMs: fc.constantFrom(undefined, undefined, 0, 3),
    contacts: fc.constantFrom("auto", "worn"),
    buttonEvents: fc.subarray(["press", "release", "hold"]),
    holdMs: fc.constantFrom(1, 20, 1000),
  }),
});

/** The same, with the gestures that are off by default. */
const wildGestures = fc.tuple(
  wild,
  fc.record({
    buttonEvents: fc.subarray(["press", "release", "hold", "click", "double", "repeat"]),
    repeatMs: fc.constantFrom(200, 700),
    doubleMs: fc.constantFrom(5, 300),
    pressedTurns: fc.constantFrom("count", "ignore", "apart"),
    guardMs: fc.constantFrom(0, 3, 50),
    accel: fc.constantFrom(1, 7),
  }, { requiredKeys: [] }),
).map(([{ edges, options }, more]) => ({ edges, options: { ...options, ...more } }));

describe("for a sound knob", () => {
  it("the events are the truth", async () => {
    await fc.assert(fc.property(clean, ({ edges, truth, options }) => {
      assert.equal(letters(eventsOf(edges, options)), letters(truth));
    }));
  });

  it("added bounce changes no event", async () => {
    const of = (events) => events.map(({ event, value }) => event + value);
    await fc.assert(fc.property(clean, fc.nat(), ({ edges, options }, seed) => {
      const bouncing = addBounce(edges, 2e6, seeded(seed));
      assert.deepEqual(of(eventsOf(bouncing, options)), of(eventsOf(edges, options)));
    }));
  });

  it("a path that returns to its start nets zero", async () => {
    const path = fc.array(fc.constantFrom(1, -1), { maxLength: 200, size: "max" });
    await fc.assert(fc.property(path, edgesPerDetent, fc.boolean(), (out, edgesPerDetent, low) => {
      let at = low ? 2 : 0;
      const away = out.reduce((sum, step) => sum + step, 0);
      const steps = [...out, ...Array(Math.abs(away)).fill(-Math.sign(away))];
      const text = steps.map((step) => step > 0 ? "baBA"[at++ & 3] : "BAba"[--at & 3]).join("");
      const edges = sketch(text, { start: low ? "001" : "111", step: 3 });
      assert.equal(eventsOf(edges, { edgesPerDetent }).at(-1)?.value ?? 0, 0);
    }));
  });
});

describe("for any edges", () => {
  it("batching, and waking at other times, changes nothing", async () => {
    await fc.assert(
      fc.property(wildGestures, fc.nat(), ({ edges, options }, seed) => {
        const random = seeded(seed);
        const end = edges.at(-1)?.time ?? 0;
        let decoder = createDecoder(options);
        const events = [];
        for (let at = 0; at < edges.length;) {
          const batch = edges.slice(at, at += Math.ceil(random(0, 6)));
          const now = Math.floor(random(batch.at(-1).time, edges[at]?.time ?? end));
          const decoded = decode(decoder, { edges: batch, now });
          decoder = decoded.decoder;
          events.push(...decoded.events);
        }
        assert.deepEqual([...events, ...finish(decoder, end)], eventsOf(edges, options));
      }),
      { numRuns: 500 },
    );
  });

  it("no event is due before the deadline, and the deadline is never past", async () => {
    await fc.assert(fc.property(wildGestures, ({ edges, options }) => {
      let decoder = createDecoder(options);
      for (const edge of edges) {
        const decoded = decode(decoder, { edges: [edge], now: edge.time });
        decoder = decoded.decoder;
        assert.ok(decoded.deadline >= edge.time);
        assert.deepEqual(decode(decoder, { edges: [], now: decoded.deadline }).events, []);
      }
    }));
  });

  it("a state is never changed by using it", async () => {
    await fc.assert(fc.property(wildGestures, ({ edges, options }) => {
      const half = edges.length >> 1;
      const first = { edges: edges.slice(0, half), now: edges[half]?.time ?? 0 };
      const { decoder } = decode(createDecoder(options), first);
      const copy = structuredClone(decoder);
      decode(decoder, { edges: edges.slice(half), now: Infinity });
      assert.deepEqual(decoder, copy);
    }));
  });

  it("mirrored lines mirror the events", async () => {
    await fc.assert(fc.property(wild, ({ edges, options }) => {
      const mirrored = edges.map((edge) => ({ ...edge, line: [1, 0, 2][edge.line] }));
      assert.deepEqual(eventsOf(mirrored, options), eventsOf(edges, { ...options, invert: true }));
    }));
  });

  it("with a pull-down, opposite levels give the same events", async () => {
    const detents = fc.constantFrom([], [["10"], ["01"]], [["11", "10"], ["00", "01"]]);
    await fc.assert(
      fc.property(wild, detents, ({ edges, options }, [low, high]) => {
        const opposite = edges.map((e) =>
          e.line === 2 || e.level === null ? e : { ...e, level: 1 - e.level }
        );
        assert.deepEqual(
          eventsOf(opposite, { ...options, bias: "pull-down", detentAt: high }),
          eventsOf(edges, { ...options, detentAt: low }),
        );
      }),
      { numRuns: 300 },
    );
  });

  it("the value is the running sum, and lapses are whole and never negative", async () => {
    await fc.assert(fc.property(wild, ({ edges, options }) => {
      let sum = 0;
      eventsOf(edges, options).forEach(({ event, value, lapse, time }, i, events) => {
        assert.equal(value, sum += { R: 1, L: -1 }[event] ?? 0);
        assert.equal(lapse, i && Math.floor((time - events[i - 1].time) / 1e6));
        assert.ok(lapse >= 0);
      });
    }));
  });

  it("each press has at most one hold, and then one release", async () => {
    await fc.assert(fc.property(wild, ({ edges, options }) => {
      const events = eventsOf(edges, { ...options, buttonEvents: ["press", "release", "hold"] });
      assert.match(letters(events).replace(/[RL]/g, ""), /^(CH?U)*(CH?)?$/);
    }));
  });

  it("a range changes values alone, and holds them or goes round", async () => {
    const range = fc.tuple(fc.integer({ min: -5, max: 5 }), fc.nat(4), fc.nat(4), fc.boolean());
    await fc.assert(
      fc.property(wild, range, ({ edges, options }, [initial, below, above, wrap]) => {
        const [min, max] = [initial - below, initial + above];
        const size = max - min + 1;
        let value = initial;
        const expected = eventsOf(edges, options).map((event) => {
          value += { R: 1, L: -1 }[event.event] ?? 0;
          value = wrap ? min + (value - min + size) % size : Math.max(min, Math.min(max, value));
          return { ...event, value };
        });
        assert.deepEqual(eventsOf(edges, { ...options, min, max, wrap, initial }), expected);
      }),
    );
  });
});

describe("the corpus", () => {
  for (const file of corpus) {
    it(`${file.name} gives its events, and says how it was made`, () => {
      assert.equal(letters(eventsOf(file.edges, optionsOf(file))), letters(file.truth));
      assert.match(Deno.readTextFileSync(CORPUS + file.name), /^\$comment Synthetic: /);
    });
  }
});

describe("the events are the same edge by edge as all at once", () => {
  const at = (us, line, level) => ({ time: us * 1e3, line, level });
  const start = [at(0, 0, 0), at(0, 1, 0)];
  const CASES = {
    "for a change at the very time at which the other line starts": [
      [...start, at(0, 0, 1), at(15, 0, null), at(30e3, 0, 0)],
      { edgesPerDetent: 1 },
    ],
    "for a jump that begins at that time": [
      [...start, at(0, 0, 1), at(15, 1, 1), ...sketch("baBA", { step: 30 }).slice(3)],
      {},
    ],
    "for a hold whose button was unknown for a while": [
      [...start, at(0, 2, 1), at(1, 2, 0), at(30e3, 2, null), at(1e6, 0, 1), at(2e6, 2, 0)],
      { edgesPerDetent: 1, buttonEvents: ["click", "repeat"], holdMs: 100 },
    ],
    "for a press while a step back waits behind a drop-out": [
      sketch(`b 20B 3b 20a ${"2B 2b 2A 2a ".repeat(3)} 200B 200b 2A 1a 7s 99S`),
      { edgesPerDetent: 1 },
    ],
    "for a press just before the pause that shifts the detents back": [
      sketch(`ba ${"200BAba ".repeat(4)} 200BA 5s 50S 500s`),
      { buttonEvents: ["press", "click"] },
    ],
  };
  for (const [name, [edges, options]] of Object.entries(CASES)) {
    it(name, () => {
      const end = edges.at(-1).time + 1e9;
      const events = eventsAsDue(edges, options, end).map(({ event }) => event);
      assert.deepEqual(events, eventsOf(edges, options, end));
    });
  }
});
