import assert from "node:assert/strict";
import { it } from "node:test";
import { synthesize } from "../../hil/model.ts";
import { diagnose } from "../../src/doctor/diagnosis.ts";
import { Survey } from "../../src/doctor/survey.ts";
import { sketch } from "../../src/waveform/sketch.ts";

function diagnosed(edges, asked = false) {
  const survey = new Survey();
  survey.add({ edges, now: edges.at(-1).time });
  survey.end(edges.at(-1).time + 3e8);
  return diagnose(survey, [17, 27, 22], asked);
}

const clicks = (turn) => Array(10).fill([{ turn, rate: 20 }, { rest: 300 }]).flat();
const problems = (text, start) => diagnosed(sketch(text, { start })).problems.join();

it("finds the edges per detent and the rest, on sound and worn knobs", () => {
  const kinds = [[4, false, "11"], [4, true, "00"], [2, false, "11,00"], [1, false, "11,10,00,01"]];
  for (const [edgesPerDetent, restsLow, rests] of kinds) {
    for (const flaws of [{}, { bounce: 2, spikes: 10 }, { dropOut: 3 }]) {
      const found = diagnosed(synthesize(clicks(1), { edgesPerDetent, restsLow, ...flaws }).edges);
      assert.deepEqual([found.edgesPerDetent, `${found.restStates}`], [edgesPerDetent, rests]);
      assert.deepEqual([found.direction, found.problems], ["R", []]);
      assert.deepEqual(found.settings, [`RENC_EDGES_PER_DETENT=${edgesPerDetent}`]);
    }
  }
});

it("measures bounce and drop-outs", () => {
  const bouncing = diagnosed(sketch("b .5B .7b aBA"));
  assert.deepEqual([bouncing.bounceMs, bouncing.dropOutMs], [1.2, 0]);
  const worn = diagnosed(sketch("b 20B 3b 20aBA"));
  assert.deepEqual([worn.bounceMs, Math.round(worn.dropOutMs)], [0, 3]);
});

it("says when the evidence is too thin", () => {
  for (const text of ["", "baBA 300baBA", "baBA".repeat(50)]) {
    const found = diagnosed(sketch(text));
    assert.equal(found.edgesPerDetent, null);
    assert.match(found.notes.join(), /too thin/);
  }
});

it("inverts only for turns that were asked to be clockwise", () => {
  const { edges } = synthesize(clicks(-1));
  assert.ok(diagnosed(edges, true).settings.includes("RENC_INVERT=1"));
  assert.ok(!diagnosed(edges).settings.includes("RENC_INVERT=1"));
});

it("names a dead or stuck line", () => {
  assert.match(problems("aA".repeat(10)), /^DT is dead/);
  assert.match(problems("bB".repeat(10), "011"), /^CLK is stuck low/);
  assert.match(problems("baBA", "110"), /^SW is stuck low/);
  assert.match(problems(""), /^Neither CLK nor DT/);
});

it("finds the button on an encoder pin, and gives the pins that are right", () => {
  const found = diagnosed(sketch(`${"300bsBS".repeat(6)} 300a 80A`));
  assert.match(found.problems.join(), /^The button is wired to the CLK pin[^,]*, and [^,]*$/);
  assert.deepEqual(found.settings.slice(0, 3), [
    "RENC_CLK_GPIO_PIN=22",
    "RENC_DT_GPIO_PIN=27",
    "RENC_SW_GPIO_PIN=17",
  ]);
  assert.match(problems("300ba0sBA0S".repeat(6)), /^SW follows CLK/);
});
