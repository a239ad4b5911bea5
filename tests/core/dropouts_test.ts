// The drop-out filter and its parts, one rule at a time.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { createMotion, motionAfter } from "../../src/core/motion.ts";
import { createPipeline, pass } from "../../src/core/pipeline.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { turn } from "../support.ts";

/** From 11 to 10, with a blink there. */
const DOUBTFUL = "b 20B 3b ";
/** On to 00, where the two contacts drop out in turn. */
const WORN = `${DOUBTFUL} 20a ${"2B 2b 2A 2a ".repeat(3)}`;

const passed = (text, options = {}) =>
  pass(createPipeline(options), { edges: sketch(text), now: Infinity });
const conditionAfter = (text, options) => passed(text, options).pipeline.openFilter.wear.condition;

/** The phases that are believed after `before`, each with its wait in ms, as in "01+50". */
function believed(before, text) {
  const from = sketch(before).at(-1).time;
  return passed(before + text).phases
    .filter(({ time, levels }, i, all) => time > from && levels !== all[i - 1].levels)
    .map(({ levels, time, due }) => `${levels.toString(2).padStart(2, "0")}+${(due - time) / 1e6}`)
    .join(" ");
}

it("a move is the crossing of another edge than the last", () => {
  let motion = createMotion(0b11, 0);
  const moves = [0b10, 0b00, 0b10, 0b11].map((levels) =>
    (motion = motionAfter(motion, levels, 1)).move
  );
  assert.deepEqual(moves, ["none", "onward", "none", "back"]);
});

describe("the contacts", () => {
  it("are doubtful after a blink, but not after bounce", () => {
    assert.equal(conditionAfter(`${DOUBTFUL} 20a`), "doubtful");
    assert.equal(conditionAfter("b 1B 1b 20a"), "sound");
  });

  it("are worn after quick turns back, unless those may be a swing about 11 or 00", () => {
    assert.equal(conditionAfter(`${DOUBTFUL} 20a 2A 2B 2b 2a 200A`), "worn");
    assert.equal(conditionAfter(`${DOUBTFUL} 20a 2B 2b 2A 2a 200A`), "doubtful");
    assert.equal(conditionAfter(WORN), "worn");
  });

  it("are never worn from blinks alone, but each blink brings that nearer", () => {
    assert.equal(conditionAfter(`b ${"20B 3b ".repeat(50)} 20a`), "doubtful");
    const turnBack = "20a 12A 1B 20b 200a";
    assert.equal(conditionAfter(`${DOUBTFUL} ${turnBack}`), "doubtful");
    assert.equal(conditionAfter(`b ${"20B 3b ".repeat(10)} ${turnBack}`), "worn");
  });

  it("stay worn through slow clicks for longer than through quick ones", () => {
    const clicks = (ms) => `200B ${ms}A ${ms}b ${ms}a 200A ${ms}B ${ms}a ${ms}b `.repeat(6);
    assert.equal(conditionAfter(WORN + clicks(9)), "worn");
    assert.equal(conditionAfter(WORN + clicks(7)), "sound");
  });

  it("are sound again after enough slow clicks, which cost nothing and make no spin", () => {
    const clicks = (count) => "100B 60A 60b 60a 100A 60B 60a 60b ".repeat(count);
    assert.equal(conditionAfter(WORN + clicks(5)), "worn");
    assert.equal(conditionAfter(WORN + clicks(40)), "sound");
  });
});

describe("an edge that a drop-out covers", () => {
  /** A blink, and then enough quick detents for the doubt to end. */
  const BLINKED = `${DOUBTFUL} 20a 3B 3A 200a 3b 3A 3B 200b 15a`;

  it("makes the contacts worn at once, if they have blinked since the last spin", () => {
    const covered = "12A 2B 2a";
    assert.equal(conditionAfter(BLINKED), "sound");
    assert.equal(conditionAfter(`${BLINKED} ${covered}`), "worn");
    assert.equal(conditionAfter(`b 15a ${covered}`), "sound");
    assert.equal(conditionAfter(`${BLINKED} ${"20BAba ".repeat(4)} ${covered}`), "sound");
  });

  for (
    const [text, condition, why] of [
      ["12A 4B 3.9a", "worn", "it lasts under 8 ms, just after a move"],
      ["12A 4B 4.1a", "sound", "it lasts longer"],
      ["12A 2B .3b .3B 2a", "worn", "the covered edge bounces"],
      ["30A 2B 2.9a", "worn", "it lasts under 5 ms, and a hand had time to turn back"],
      ["30A 2B 3.1a", "sound", "a hand also had time for three edges"],
      ["90A 1B 1a", "sound", "it starts from a rest"],
      ["30A 20a 1A 1B 1a", "sound", "it starts from an edge that chatters"],
      ["12A 2B 2a0b", "sound", "it ends in a jump"],
      ["12A 1B0a 1A0b 3B 2a", "sound", "a jump comes just before it"],
      ["15B 15A 12a 2b 2A", "sound", "the contact was closed for a moment, and not open"],
    ]
  ) {
    it(`is ${condition === "worn" ? "" : "no "}proof of wear if ${why}`, () => {
      assert.equal(conditionAfter(`${BLINKED} ${text}`) === "worn", condition === "worn");
    });
  }
});

describe("contacts that the owner calls worn", () => {
  const contacts = "worn";

  it("are worn from the first edge, and however many clean clicks follow", () => {
    assert.equal(conditionAfter("b", { contacts }), "worn");
    assert.equal(conditionAfter("200baBA 200abAB ".repeat(100), { contacts }), "worn");
  });

  it("are trusted during a spin, and only then", () => {
    assert.equal(conditionAfter("baBA".repeat(4), { contacts }), "sound");
    assert.equal(conditionAfter(`${"baBA".repeat(4)} a`, { contacts }), "worn");
  });

  it("lose nothing when a bounce interrupts a spin", () => {
    const text = `${"baBA".repeat(4)} baB .1b .2B A ${"baBA".repeat(2)}`;
    assert.equal(turn(text, { contacts, step: 8 }), "R".repeat(7));
  });

  it("are still worn after lost edges", () => {
    const lost = [null, 1].map((level) => ({ time: 1, line: 0, level }));
    const edges = sketch("b").toSpliced(3, 0, ...lost);
    const { pipeline } = pass(createPipeline({ contacts }), { edges, now: Infinity });
    assert.equal(pipeline.openFilter.wear.condition, "worn");
  });
});

describe("on worn contacts", () => {
  it("an open waits 50 ms, and 00 is believed at once", () => {
    assert.equal(believed(WORN, "200B 100b"), "01+50 00+0");
  });

  it("a drop-out is removed, and delays the next step no further", () => {
    assert.equal(believed(WORN, "200A 2a 10B"), "01+50");
  });

  it("a drop-out that covers an edge is mended", () => {
    assert.equal(
      believed(WORN, "200B 60A 60b 60B 1a 1b 60B 60A"),
      "01+50 11+50 10+50 00+61 01+50 11+50",
    );
  });

  it("steps that may begin a spin wait half a second", () => {
    assert.match(believed(WORN, "200B 1A 1b"), /^10\+50[01]$/);
  });
});

describe("after lost edges", () => {
  function lostAfter(text) {
    const edges = sketch(text);
    const time = edges.at(-1).time + 1e6;
    const found = [null, 1].flatMap((level) => [0, 1].map((line) => ({ time, line, level })));
    return pass(createPipeline({}), { edges: [...edges, ...found], now: time + 1e6 });
  }

  it("a turn that was waiting is sent at once", () => {
    assert.deepEqual(lostAfter(`${DOUBTFUL} 20a 20B 20A`).events.map(({ event }) => event), ["R"]);
  });

  it("wear is learnt anew", () => {
    assert.equal(lostAfter(WORN).pipeline.openFilter.wear.condition, "sound");
  });
});
