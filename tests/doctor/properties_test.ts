// The two properties of the judge of the lines, over knobs from both models.
import assert from "node:assert/strict";
import { it } from "node:test";
import * as faults from "../../models/faults.ts";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { synthesize } from "../../models/timing.ts";
import { eventsOf, fc } from "../support.ts";
import { diagnosed, pulledDown, soundKnob, watched } from "./knobs.ts";

const NAMES = ["CLK", "DT"];
const seeds = fc.noBias(fc.nat(1e6));
const check = (numRuns, test) =>
  fc.assert(fc.property(seeds, fc.constantFrom(0, 1), fc.boolean(), test), { numRuns });

/** Both `doctor` and `status` name this fault first, and `doctor` gives no kind of knob. */
function assertFirst(edges, isPulledDown, pattern) {
  const [shown, bias] = isPulledDown ? [pulledDown(edges), "pull-down"] : [edges, "pull-up"];
  const doctor = diagnosed(shown, { bias, detents: 10 });
  assert.match(doctor.problems[0] ?? "", pattern);
  assert.equal(doctor.edgesPerDetent, null);
  const { problems, notes, warnings } = watched(shown, { bias });
  assert.match(problems[0] ?? notes[0] ?? "", pattern);
  for (const warning of warnings) assert.match(warning, pattern);
}

it("a rightly wired knob gets no fault, and gets settings that count it", async () => {
  await check(40, (seed, _, isPulledDown) => {
    const { edges: made, knob, isWorn } = soundKnob(seed);
    const [edges, bias] = isPulledDown ? [pulledDown(made), "pull-down"] : [made, "pull-up"];
    const [doctor, status] = [diagnosed(edges, { bias, detents: 10 }), watched(edges, { bias })];
    assert.deepEqual([status.problems, status.warnings], [[], []]);
    // On badly worn contacts the decoder itself miscounts ten detents, with any settings.
    if (isWorn) return assert.match(doctor.problems.join("\n"), /^(No setting counts.*)?$/);
    assert.deepEqual(doctor.problems, []);
    assert.doesNotMatch(doctor.settings.join(), /worn|RENC_DEBOUNCE/);
    const { edgesPerDetent, settings } = doctor;
    const detentAt = settings.find((line) => /DETENT_AT/.test(line))?.split("=")[1].split(",");
    assert.equal(edgesPerDetent, knob.edgesPerDetent);
    assert.equal(Math.abs(eventsOf(edges, { edgesPerDetent, detentAt, bias }).at(-1).value), 10);
  });
});

it("a dead or stuck line is named first", async () => {
  await check(12, (seed, line, isPulledDown) => {
    for (const [level, word] of [[1, "dead"], [0, "stuck"]]) {
      const edges = faults.withStillLine(soundKnob(seed).edges, line, level);
      const name = NAMES[line];
      assertFirst(edges, isPulledDown, new RegExp(`${name} is ${word}|check the wire of ${name}`));
    }
  });
});

it("a clock or a floating pin is named first", async () => {
  await check(6, (seed, line, isPulledDown) => {
    const { edges } = soundKnob(seed);
    const storm = new RegExp(`^${NAMES[line]} had a storm`);
    assertFirst(faults.withClock(edges, line, [50, 60, 400][seed % 3]), isPulledDown, storm);
    assertFirst(faults.withFloatingPin(edges, line, seed), isPulledDown, storm);
  });
});

it("a line with no pull-up is named first, though it is still while its contact is closed", async () => {
  await check(4, (seed, line) => {
    const { edges } = turnShaft(strokes(10, ["click"], seed), { seed, edgesPerDetent: 4 });
    assertFirst(faults.withoutPullUp(edges, line, seed), false, /had a storm/);
  });
});

it("a swapped common pin is named first", async () => {
  await check(12, (seed, line, isPulledDown) => {
    const edges = faults.withSwappedCommonPin(soundKnob(seed, 24).edges, line);
    assertFirst(edges, isPulledDown, /first: the encoder's common pin/);
  });
});

it("a capacitor that loses quick turns is named first, with a pull-up or a pull-down", async () => {
  await check(8, (seed, line, isPulledDown) => {
    const spin = synthesize([{ turn: 40, rate: 80 }], { seed, bounce: 1, jitter: 0.3 });
    const flicks = turnShaft(Array(12).fill({ kind: "flick", detents: 8 }), {
      seed,
      edgesPerDetent: 4,
    });
    const late = new RegExp(`^${NAMES[line]} opened`);
    assertFirst(faults.withCapacitor(spin.edges, line, 3.5), isPulledDown, late);
    assert.match(diagnosed(faults.withCapacitor(flicks.edges, line, 4)).problems[0], late);
  });
});
