// When the live trial ends and what it says meanwhile, on a clock that the test sets.
import assert from "node:assert/strict";
import { it } from "node:test";
import { withClock } from "../../models/faults.ts";
import { diagnose } from "../../src/doctor/diagnosis.ts";
import { runTrial } from "../../src/doctor/trial.ts";
import { pinsOf } from "../../src/gpio/wiring.ts";
import { sketch } from "../../src/waveform/sketch.ts";

/** `waited` is the whole seconds from the last edge to the end of the trial. */
async function tried(signal, wiring = {}) {
  const pins = pinsOf(wiring);
  const edges = (typeof signal === "string" ? sketch(signal) : signal)
    .filter(({ line }) => pins[line] !== undefined);
  const lastEdge = edges.at(-1).time;
  let now = 0;
  function next(deadline) {
    now = deadline;
    const due = edges.splice(0, edges.filter(({ time }) => time <= now).length);
    return Promise.resolve({ edges: due, now });
  }
  const told = [];
  const survey = await runTrial({ now: () => now, next }, wiring, 10, {
    tell: (text) => told.push(text),
  });
  const { problems } = diagnose(survey, { pins, asked: true, detents: 10 });
  const waited = Math.floor((now - lastEdge) / 1e9);
  return { waited, seconds: now / 1e9, hints: told.slice(1), problems: problems.join("\n") };
}

const TURN = "400baBA ".repeat(10), PRESS = "400s 80S ";

it("a sound knob's trial ends three seconds after the last edge, with no hint", async () => {
  const trials = await Promise.all([
    tried(TURN + PRESS),
    tried(TURN, { swGpioPin: "none" }),
    tried(PRESS, { clkGpioPin: "none", dtGpioPin: "none" }),
    tried(`400b 200B 400b 200B 2500b 200B ${TURN} ${PRESS}`),
  ]);
  for (const { waited, hints, problems } of trials) {
    assert.deepEqual([waited, hints, problems], [3, [], ""]);
  }
});

it("a dead line is reported a second after the press, on every kind of knob", async () => {
  for (const moves of ["400a 9A ".repeat(10), "400a 400A ".repeat(5), "800a 800A ".repeat(3)]) {
    const { waited, problems } = await tried(moves + PRESS);
    assert.equal(waited, 1);
    assert.match(problems, /^DT stayed high[^\n]*$/);
  }
  const noButton = await tried("400a 400A ".repeat(5), { swGpioPin: "none" });
  assert.deepEqual([noButton.waited, noButton.problems.slice(0, 9)], [3, "DT stayed"]);
});

it("a fault that is certain does not wait for the press, and the button is not blamed", async () => {
  const dead = await tried("400a 9A ".repeat(10));
  assert.deepEqual([dead.waited, /SW/.test(dead.problems)], [1, false]);
  const storm = await tried(withClock(sketch("9000s"), 1, 400));
  assert.ok(storm.seconds < 1.2);
  assert.match(storm.problems, /^DT had a storm[^\n]*$/);
});

it("while something is missing, it says so once and keeps waiting", async () => {
  const expected = [
    [TURN, /^The turns were counted, but no press/, /^SW never changed/],
    [PRESS, /^The button works, but neither.*common pin/, /^The button works, but neither/],
    [`400a 9A ${PRESS}`, /^Only CLK has moved so far/, /^That was not 10 detents[^\n]*$/],
  ];
  for (const [text, hint, problem] of expected) {
    const { waited, hints, problems } = await tried(text);
    assert.deepEqual([waited, hints.length], [20, 1]);
    assert.match(hints[0], hint);
    assert.match(problems, problem);
  }
  assert.equal((await tried(`${PRESS} 9000bB ${TURN}`)).problems, "");
});

it("a button on an encoder pin is given the time for all ten detents", async () => {
  const { waited, problems } = await tried(`${"1500saSA ".repeat(10)} 400b 80B`);
  assert.deepEqual([waited, problems.slice(0, 20)], [3, "The turns show on SW"]);
});

it("a trial ends after two minutes in any case", async () => {
  assert.equal(Math.floor((await tried("900baBA ".repeat(150))).seconds), 120);
});
