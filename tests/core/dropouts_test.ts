// The drop-out filter and its parts, one rule at a time.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { createMotion, motionAfter } from "../../src/core/motion.ts";
import { createPipeline, pass } from "../../src/core/pipeline.ts";
import { sketch } from "../../src/waveform/sketch.ts";

/** From 11 to 10, with a blink there. */
const DOUBTFUL = "b 20B 3b ";
/** On to 00, where the two contacts drop out in turn. */
const WORN = `${DOUBTFUL} 20a ${"2B 2b 2A 2a ".repeat(3)}`;

const passed = (text) => pass(createPipeline({}), { edges: sketch(text), now: Infinity });
const conditionAfter = (text) => passed(text).pipeline.openFilter.wear.condition;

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

  it("are sound again after enough slow clicks, which cost nothing and make no spin", () => {
    const clicks = (count) => "100B 60A 60b 60a 100A 60B 60a 60b ".repeat(count);
    assert.equal(conditionAfter(WORN + clicks(5)), "worn");
    assert.equal(conditionAfter(WORN + clicks(40)), "sound");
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
