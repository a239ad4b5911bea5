// Faults that people have reported of other decoders.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf, turn } from "../support.ts";

describe("turning", () => {
  it("is R when DT changes first, from the first detent on", () => {
    assert.equal(turn("baBA"), "R");
    assert.equal(turn("abAB"), "L");
    assert.equal(turn("baBA abAB", { invert: true }), "LR");
  });

  it("counts nothing for a knob eased part way and let back", () => {
    assert.equal(turn("abBA".repeat(20)), "");
    assert.equal(turn("abAaBA".repeat(20)), "");
  });

  for (const step of [0.125, 1, 5, 50]) {
    it(`counts a reversal at every detent, at rest 11 or 00, with edges ${step} ms apart`, () => {
      for (const [text, start] of [["baBA abAB", "111"], ["BAba ABab", "001"]]) {
        const events = eventsOf(sketch(text.repeat(20), { start, step }));
        assert.equal(events.map((e) => e.event + e.value).join(""), "R1L0".repeat(20));
      }
    });
  }

  it("raises no false event from any starting state", () => {
    for (const edgesPerDetent of [4, 2, 1]) {
      for (const start of ["111", "101", "001", "011"]) {
        assert.equal(turn("", { start, edgesPerDetent }), "");
      }
    }
    for (const [start, settle] of [["101", "B"], ["011", "A"], ["001", "BA"], ["001", "AB"]]) {
      assert.equal(turn(settle, { start }), "");
    }
    assert.equal(turn("B", { start: "101", edgesPerDetent: 2 }), "");
  });

  it("counts nothing on one line while the other has no level", () => {
    assert.equal(turn("aAaA", { start: "1", edgesPerDetent: 1 }), "");
  });

  it("finds the true rest within a few detents of a start half-way", () => {
    const cases = [["001", "BA", "100baBA", "100abAB"], ["111", "ba", "100BAba", "100ABab"]];
    for (const [start, settle, right, left] of cases) {
      const text = `5000${settle} ${right.repeat(4)} ${(left + right).repeat(3)}`;
      const edges = sketch(text, { start });
      assert.equal(turn(text, { start }), "RRRRLRLRLR");
      assert.equal(eventsOf(edges).at(-1).time, edges.at(-1).time);
    }
  });

  it("keeps a rest that is certain, however the hand hesitates", () => {
    const edges = sketch("100baBA".repeat(5) + "ba 500BA".repeat(6));
    assert.equal(eventsOf(edges).length, 11);
    assert.equal(eventsOf(edges).at(-1).time, edges.at(-1).time);
  });

  it("has the same sign with 2 edges a detent and with 1", () => {
    assert.equal(turn("ba BA", { edgesPerDetent: 2 }), "RR");
    assert.equal(turn("baBA", { edgesPerDetent: 1 }), "RRRR");
  });

  it("takes an edge as a level, never as a toggle", () => {
    assert.equal(turn("bbaaBBAA"), "R");
    assert.equal(turn("bb", { edgesPerDetent: 1 }), "R");
  });

  it("takes no step from both lines changing at once", () => {
    assert.equal(turn("ba B0A 3b0a BA"), "R");
    assert.equal(turn("a0b A0B a0b A0B", { edgesPerDetent: 1, debounceMs: 0 }), "");
  });

  it("takes no step across lost edges", () => {
    const lost = [0, 1].map((line) => ({ time: 20e6, line, level: null }));
    const found = [0, 1].map((line) => ({ time: 30e6, line, level: 1 }));
    assert.deepEqual(eventsOf([...sketch("baB"), ...lost, ...found]), []);
    // Three quarters of the way and back is rocking, though only the way back was seen.
    const back = sketch("40b A B", { start: "01" }).map((e) => ({ ...e, time: e.time + 30e6 }));
    assert.deepEqual(eventsOf([...sketch(""), ...lost, ...back]), []);
  });
});

describe("the button", () => {
  it("gives one C for bounce on press and on release", () => {
    assert.equal(turn("s .3S .3s .5S .2s 100S .4s 1S 3s 2.5S"), "C");
  });

  it("gives no C for SW low at the start, or while its pull-up charges", () => {
    const all = { buttonEvents: ["press", "release", "hold"] };
    assert.equal(turn("3000S", { start: "110", ...all }), "");
    assert.equal(turn(".2s .5S", all), "");
    assert.equal(turn("1S 100s", { start: "110" }), "C");
  });

  it("takes a gap of under 16 ms for chatter, and a longer one for a second press", () => {
    assert.equal(turn("s 50S 15.9s 50S"), "C");
    assert.equal(turn("s 50S 16.1s 50S"), "CC");
    assert.equal(turn("s 1.9S 50s 2.1S"), "C");
  });

  it("can be active-high", () => {
    assert.equal(turn("S 50s", { start: "110", swActiveHigh: true }), "C");
    assert.equal(turn("50s", { swActiveHigh: true }), "");
  });

  it("carries the position in its packet", () => {
    assert.equal(eventsOf(sketch("baBA baBA s")).at(-1).value, 2);
  });
});
