import assert from "node:assert/strict";
import { it } from "node:test";
import { synthesize } from "../../models/timing.ts";
import { strokes, turnShaft } from "../../models/shaft.ts";
import { diagnose } from "../../src/doctor/diagnosis.ts";
import { Survey } from "../../src/doctor/survey.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { CASES, edgesIn, eventsOf, fc, letters } from "../support.ts";
import {
  commonPinHigh,
  denselyWorn,
  diagnosed,
  inOrder,
  pulledDown,
  SCRATCHY,
  soundKnob,
} from "./knobs.ts";

const clicks = (turn) => Array(10).fill([{ turn, rate: 20 }, { rest: 300 }]).flat();
const problems = (text, start) => diagnosed(sketch(text, { start })).problems.join();

it("finds the edges per detent and the rest, on sound and worn knobs", () => {
  const kinds = [[4, false, "11"], [4, true, "00"], [2, false, "11,00"], [1, false, "11,10,00,01"]];
  for (const [edgesPerDetent, restsLow, rests] of kinds) {
    for (const flaws of [{}, { bounce: 2, spikes: 10 }, { dropOut: 3 }]) {
      const found = diagnosed(synthesize(clicks(1), { edgesPerDetent, restsLow, ...flaws }).edges);
      assert.deepEqual([found.edgesPerDetent, `${found.restStates}`], [edgesPerDetent, rests]);
      assert.deepEqual([found.direction, found.problems], ["R", []]);
      assert.equal(found.settings[0], `RENC_EDGES_PER_DETENT=${edgesPerDetent}`);
      if (!flaws.dropOut) assert.equal(found.settings.length, 1);
    }
  }
});

it("measures bounce and drop-outs", () => {
  const bouncing = diagnosed(sketch("b .5B .7b aBA"));
  assert.deepEqual([bouncing.bounceMs, bouncing.dropOutMs], [1.2, 0]);
  const worn = diagnosed(sketch(`baBA 20b 20B 3b 20a ${"2B 2b 2A 2a ".repeat(3)} 2B 5b 20BA`));
  assert.deepEqual([worn.bounceMs, Math.round(worn.dropOutMs)], [0, 5]);
});

it("says when the evidence is too thin", () => {
  for (const text of ["baBA", "baBA 300baBA", "baBA".repeat(50)]) {
    const found = diagnosed(sketch(text));
    assert.equal(found.edgesPerDetent, null);
    assert.match(found.notes.join(), /too thin/);
  }
});

it("says so when fewer edges a detent rest on the pauses alone, which hesitation can mimic", () => {
  const notes = (edgesPerDetent, detents) =>
    diagnosed(synthesize(clicks(1), { edgesPerDetent }).edges, { detents }).notes.join();
  assert.match(notes(2), /from the pauses alone.*--detents/);
  assert.equal(notes(2, 10) + notes(4), "");
});

it("inverts only for turns that were asked to be clockwise", () => {
  const { edges } = synthesize(clicks(-1));
  assert.ok(diagnosed(edges, { asked: true }).settings.includes("RENC_INVERT=1"));
  assert.ok(!diagnosed(edges).settings.includes("RENC_INVERT=1"));
});

it("names a dead or stuck line", () => {
  assert.match(problems("aA".repeat(10)), /^DT stayed high while CLK moved.*DT is dead/);
  assert.match(problems("bB".repeat(10), "011"), /^CLK stayed low.*CLK is stuck low/);
  assert.match(problems("baBA", "110"), /^SW stayed low.*SW is stuck low/);
  assert.match(problems(""), /^Neither CLK nor DT/);
});

it("finds the button on an encoder pin, and gives the pins that are right", () => {
  const found = diagnosed(sketch(`${"300bsBS".repeat(6)} 300a 80A`));
  assert.match(
    found.problems.join(),
    /^The turns show on SW.*the button is wired to the CLK pin, and [^,]*$/,
  );
  assert.deepEqual(found.settings.slice(0, 3), [
    "RENC_CLK_GPIO_PIN=22",
    "RENC_DT_GPIO_PIN=27",
    "RENC_SW_GPIO_PIN=17",
  ]);
  assert.match(problems("300ba0sBA0S".repeat(6)), /^SW follows CLK/);
});

/** The decoder's options for the settings that the doctor printed. */
function optionsOf({ settings }) {
  const { RENC_EDGES_PER_DETENT, RENC_DETENT_AT } = Object.fromEntries(
    settings.map((line) => line.split("=")),
  );
  return { edgesPerDetent: +RENC_EDGES_PER_DETENT, detentAt: RENC_DETENT_AT?.split(",") };
}

it("given the number of detents, its settings count every geometry exactly", () => {
  for (const edgesPerDetent of [4, 2]) {
    for (let detentAt = 0; detentAt < 4; detentAt += 0.5) {
      const shaft = { seed: 2 * detentAt, edgesPerDetent, detentAt, overshoot: 0.3 };
      const trial = turnShaft(Array(10).fill({ kind: "click", detents: 1 }), shaft);
      const options = optionsOf(diagnosed(trial.edges, { detents: 10 }));
      const { edges, truth } = turnShaft(strokes(20, ["click"], 1), shaft);
      assert.equal(letters(eventsOf(edges, options)), letters(truth), JSON.stringify(shaft));
    }
  }
});

it("a slow push out of each detent is no rest", () => {
  for (const edgesPerDetent of [4, 2]) {
    for (let seed = 0; seed < 12; seed++) {
      const hand = Array(10).fill({ kind: "measured click", detents: seed % 2 ? 1 : -1 });
      const { edges } = turnShaft(hand, { seed, edgesPerDetent });
      for (const detents of [10, undefined]) {
        assert.deepEqual(diagnosed(edges, { detents }).settings, [
          `RENC_EDGES_PER_DETENT=${edgesPerDetent}`,
        ]);
      }
    }
  }
});

it("with a pull-down it gives the levels as they are on the pins", () => {
  const edges = sketch("300BAba".repeat(6), { start: "001" });
  const survey = new Survey({ bias: "pull-down" });
  survey.add({ edges, now: 1e10 });
  survey.end(1e10);
  assert.deepEqual(diagnose(survey, { pins: [17, 27, 22] }).restStates, ["00"]);
});

it("needs no pause when it has the number, and says so if the number fits no knob", () => {
  const spin = sketch("baBA".repeat(6));
  for (const edges of [4, 2, 1]) {
    assert.equal(diagnosed(spin, { detents: 24 / edges }).edgesPerDetent, edges);
  }
  assert.match(diagnosed(spin, { detents: 99 }).problems.join(), /^No setting counts 99/);
  const { problems, settings, edgesPerDetent } = diagnosed(spin, { detents: 7 });
  assert.match(problems.join(), /^No setting counts 7.*With RENC_EDGES_PER_DETENT=4, it is 6\./);
  assert.deepEqual([settings, edgesPerDetent], [[], 4]);
});

it("finds each geometry from dozens of pauses alone, and never halves a hesitant knob", () => {
  for (const edgesPerDetent of [4, 2]) {
    for (const detentAt of [0, 0.5, 1, 1.5]) {
      const shaft = { seed: 3, edgesPerDetent, detentAt };
      const { edges, truth } = turnShaft(strokes(40, ["click", "click", "flick"], 2), shaft);
      const options = optionsOf(diagnosed(edges));
      assert.equal(letters(eventsOf(edges, options)), letters(truth), JSON.stringify(shaft));
    }
  }
  for (let seed = 0; seed < 6; seed++) {
    const hand = strokes(30, ["click", "hesitant click"], seed);
    const found = diagnosed(turnShaft(hand, { seed, edgesPerDetent: 4 }).edges);
    assert.ok([4, null].includes(found.edgesPerDetent), `seed ${seed}`);
  }
});

it("calls no sound knob worn", () => {
  for (let seed = 0; seed < 4; seed++) {
    const hand = strokes(30, ["click", "hesitant click", "flick", "rock"], seed);
    const shaft = {
      seed,
      edgesPerDetent: seed % 2 ? 2 : 4,
      chatter: 0.1,
      skew: 0.2,
      overshoot: 0.9,
    };
    const { dropOutMs, notes } = diagnosed(turnShaft(hand, shaft).edges);
    assert.equal(dropOutMs, 0);
    assert.doesNotMatch(notes.join(), /worn/);
  }
});

it("gives the debounce time that removes a button's false press", () => {
  const edges = sketch(`${"500s 500S ".repeat(3)} 70s 12S`);
  const found = diagnosed(edges);
  assert.deepEqual([found.presses, found.buttonBounceMs], [4, 12]);
  assert.deepEqual(found.settings, ["RENC_BUTTON_DEBOUNCE_MS=18"]);
  assert.equal(letters(eventsOf(edges, { buttonDebounceMs: 18 })), "CCC");
  assert.deepEqual(diagnosed(sketch("500s .3S .3s 60S 45s 25S ".repeat(3))).settings, []);
});

it("honours an active-high button", () => {
  const found = diagnosed(sketch("baBA 500S 80s", { start: "110" }), { swActiveHigh: true });
  assert.deepEqual([found.presses, found.problems], [1, []]);
  assert.doesNotMatch(found.notes.join(), /active-high/);
  assert.deepEqual(
    diagnosed(sketch("baBA", { start: "110" }), { swActiveHigh: true }).problems,
    [],
  );
  assert.match(
    diagnosed(sketch("baBA"), { swActiveHigh: true }).problems[0],
    /^SW stayed high.*SW is stuck high/,
  );
});

it("names frequent jumps and tied lines, and gives a dead knob no settings", () => {
  assert.match(diagnosed(sketch("400b 9a0B 9A ".repeat(5))).notes.join(), /often jump at once/);
  const tied = diagnosed(sketch("400b .003a .002s 36A .008B .006S ".repeat(8)));
  assert.deepEqual([tied.problems.length, tied.settings], [1, []]);
  assert.match(tied.problems[0], /^CLK, DT and SW move as one.*\+ wire/);
  assert.match(problems("400a0b 400A0B ".repeat(4)), /^CLK and DT move as one/);
  assert.match(
    problems("40a0b 30A .1B 50b .3a 20A0B ".repeat(4)),
    /^CLK and DT move as one.*\+ wire/,
  );
  const dead = diagnosed(sketch("400a 400A ".repeat(8)), { detents: 16 });
  assert.deepEqual([dead.edgesPerDetent, dead.settings], [null, []]);
});

it("names no pin for a button that has none", () => {
  const found = diagnosed(sketch("300bsBS".repeat(6)), { pins: [17, 27] });
  assert.doesNotMatch(JSON.stringify(found), /undefined/);
});

const caseOf = async (name, trial) => diagnosed(await edgesIn(`${CASES}knobs/${name}.vcd`), trial);
const told = ({ problems, notes }) => [...problems, ...notes].join("\n");

it("a line that carries a clock is the faulty one, and no other is blamed", async () => {
  assert.match(told(await caseOf("clock-on-dt")), /^DT had a storm.*clock.*$/);
  const hand = sketch(`${"300baBA ".repeat(5)} 300s 80S`);
  for (const [line, name] of ["CLK", "DT", "SW"].entries()) {
    for (const hertz of name === "SW" ? [1000, 8000] : [50, 400, 8000]) {
      const clock = Array.from(
        { length: 4 * hertz },
        (_, i) => ({ time: i * 5e8 / hertz, line, level: i % 2 }),
      );
      const found = diagnosed(inOrder([...hand.filter((edge) => edge.line !== line), ...clock]));
      assert.match(told(found), new RegExp(`^${name} had a storm[^\\n]*$`));
    }
  }
  assert.match(problems("aA".repeat(80)), /^DT stayed high/);
  assert.equal(problems("baBA".repeat(500).replace(/\w/g, ".1$&")), "");
});

it("opens that are all late point to a capacitor, and are no wear", async () => {
  assert.match(
    told(await caseOf("late-opens", { detents: 40 })),
    /^CLK and DT opened about 3\.\d ms late.*capacitor.*$/,
  );
  const lines = fc.constantFrom([0], [1], [0, 1]);
  await fc.assert(
    fc.property(
      lines,
      fc.integer({ min: 1, max: 7 }),
      fc.constantFrom(1.2, 1.4, 1.45),
      (lines, step, steps) => {
        const edges = sketch(`${"baBA".repeat(15)} 400${"abAB".repeat(15)}`, { step });
        const isLate = ({ time, line, level }) => time > 0 && level === 1 && lines.includes(line);
        const found = diagnosed(
          inOrder(
            edges.map((edge) =>
              isLate(edge) ? { ...edge, time: edge.time + steps * step * 1e6 } : edge
            ),
          ),
        );
        assert.match(
          told(found),
          new RegExp(
            `^${lines.map((line) => ["CLK", "DT"][line]).join(" and ")} opened.*$`,
          ),
        );
      },
    ),
    { numRuns: 30 },
  );
  for (let seed = 0; seed < 6; seed++) {
    const worn = synthesize([{ turn: 30, rate: 20 + 10 * seed }], { seed, dropOut: 3, bounce: 1 });
    assert.deepEqual(diagnosed(worn.edges).problems, []);
  }
});

it("a state that never occurs, with jumps, may be a swapped common pin", async () => {
  assert.match(
    told(await caseOf("common-pin-swapped", { detents: 10 })),
    /never read 01.*first: the encoder's common pin/,
  );
  assert.match(
    told(diagnosed(sketch("300ab 9A0B ".repeat(5) + "300a0b 9B 9A ".repeat(5)))),
    /never read 10.*common pin/,
  );
  assert.doesNotMatch(told(diagnosed(sketch("300ba 9A0B 300ab 9A0B ".repeat(4)))), /common pin/);
});

it("there are no settings for a number of detents that no kind of knob makes", async () => {
  for (const detents of [12, undefined]) {
    const found = await caseOf("one-contact-a-direction", { detents });
    assert.deepEqual([found.settings, found.edgesPerDetent], [[], null]);
    assert.match(told(found), /one contact for each direction/);
  }
  assert.deepEqual(
    diagnosed(synthesize(clicks(-1)).edges, { detents: 13, asked: true }).settings,
    [],
  );
});

it("a dead line lacks a pull-up only where none was asked for", () => {
  const fault = (bias) =>
    diagnosed(sketch("Aa".repeat(9), { start: "001" }), { bias }).problems.join();
  assert.match(fault("pull-down"), /^DT stayed low.*DT is dead/);
  assert.doesNotMatch(fault("pull-down") + fault("pull-up"), /pull-up/);
  assert.match(fault("disabled"), /first: it has no pull-up/);
});

it("prescribes an active-high button only if the user was asked for one press", () => {
  const edges = sketch(`${"300baBA ".repeat(10)} 300S 80s`, { start: "110" });
  const [fromFile, live] = [false, true].map((asked) => diagnosed(edges, { asked, detents: 10 }));
  assert.deepEqual(fromFile.settings, ["RENC_EDGES_PER_DETENT=4"]);
  assert.match(fromFile.notes.join(), /SW is low most of the time.*it is active-high/);
  assert.ok(live.settings.includes("RENC_SW_ACTIVE_HIGH=1"));

  const activeLow = sketch(`${"300baBA ".repeat(10)} 300s 80S`);
  const wronglySet = diagnosed(activeLow, { asked: true, swActiveHigh: true });
  assert.ok(wronglySet.settings.includes("RENC_SW_ACTIVE_HIGH=0"));
  assert.doesNotMatch(diagnosed(activeLow, { asked: true }).settings.join(), /ACTIVE_HIGH/);
});

it("a contact that chatters under a slow push gets its settings", async () => {
  for (const detents of [10, undefined]) {
    const { problems, settings } = await caseOf("slow-push-chatter", { detents });
    assert.deepEqual([problems, settings], [[], ["RENC_EDGES_PER_DETENT=2"]]);
  }
});

it("turns that chatter adds back and forth do not hide the kind of knob", () => {
  const wavering = sketch("300b 30B 30b 30B 30b 300a 30A 30a 30A 30a 300B 300A ".repeat(3));
  const found = diagnosed(wavering, { detents: 12 });
  assert.deepEqual(found.settings, ["RENC_EDGES_PER_DETENT=1"]);
  assert.deepEqual([found.turns, found.problems], [{ R: 24, L: 12 }, []]);
  // Seven detents forward and two back would be ten in all on a knob with two edges.
  const bothWays = sketch("300baBA ".repeat(7) + "300abAB ".repeat(2));
  assert.equal(diagnosed(bothWays, { detents: 10 }).edgesPerDetent, 4);
});

it("a recording of a button alone has no detents, whatever number is given", () => {
  const edges = sketch("300s 80S").filter(({ line }) => line === 2);
  const { problems, edgesPerDetent, presses } = diagnosed(edges, { detents: 10 });
  assert.deepEqual([problems, edgesPerDetent, presses], [[], null, 1]);
});

it("when bad contacts lose many detents, a pause after each detent still shows the kind", () => {
  const [counted, lost] = ["400baBA ", "400baAB "];
  const found = diagnosed(sketch(counted.repeat(6) + lost.repeat(4)), { detents: 10 });
  assert.deepEqual([found.settings, found.edgesPerDetent], [[], 4]);
  assert.match(found.problems.join(), /With RENC_EDGES_PER_DETENT=4, it is 6\./);
  assert.deepEqual(diagnosed(sketch(counted.repeat(7)), { detents: 10 }).settings, []);
});

it("chatter does not make the states that the knob passes through look like detents", () => {
  // The chatter makes every stay of 20 ms or more count as a pause.
  const chatter = "2.1B 2.1b ".repeat(20);
  const found = diagnosed(sketch(`150b ${chatter} 9a 9B 30A `.repeat(10)), { detents: 10 });
  assert.deepEqual(found.settings, ["RENC_EDGES_PER_DETENT=4"]);
});

const WORN = ["RENC_EDGES_PER_DETENT=4", "RENC_CONTACTS=worn"];

it("prescribes worn for drop-outs in the middle of turns, even if they lost no turn", () => {
  const edges = sketch(SCRATCHY.repeat(10));
  for (const detents of [10, undefined]) {
    assert.deepEqual(diagnosed(edges, { detents }).settings, WORN);
    assert.deepEqual(diagnosed(pulledDown(edges), { detents, bias: "pull-down" }).settings, WORN);
  }
  assert.match(diagnosed(edges).notes.join(), /dropped out.*RENC_CONTACTS=worn/);
});

it("prescribes worn for a single drop-out only if that lost a turn", () => {
  const after = (text) => diagnosed(sketch("400b 15a 15B 15A ".repeat(9) + text), { detents: 10 });
  const { settings, turns } = after("400b 15a 14A 1B 1a 14A");
  assert.deepEqual([settings, turns], [WORN, { R: 10, L: 0 }]);
  assert.deepEqual(after("400b 15a 7A 1a 7B 15A").settings, ["RENC_EDGES_PER_DETENT=4"]);
});

it("does not prescribe worn if that would lose a turn that is counted without it", () => {
  // One whole cycle is so quick that it looks like drop-outs.
  const edges = sketch(`${SCRATCHY.repeat(8)} 400ba 400B 1A 1b 1a 400BA 400baBA`);
  assert.deepEqual(diagnosed(edges, { detents: 11 }).settings, ["RENC_EDGES_PER_DETENT=4"]);
});

it("chatter that adds a turn and takes it back is no reason for worn", () => {
  assert.doesNotMatch(diagnosed(soundKnob(1208).edges, { detents: 10 }).settings.join(), /worn/);
});

it("sees dense drop-outs without a count, though the gaps between them look like chatter", () => {
  for (const seed of [3, 10, 15]) {
    const { settings, dropOutMs, turns } = diagnosed(denselyWorn(seed));
    assert.deepEqual([settings, dropOutMs > 0, turns], [WORN, true, { R: 10, L: 0 }]);
    const bias = "pull-down";
    assert.deepEqual(diagnosed(pulledDown(denselyWorn(seed)), { bias }).settings, WORN);
  }
});

it("neither rocking that the correction takes for turns, nor slow chatter, is wear", () => {
  const wavering = sketch("400b 9B 9b 9B 9b 20a 9A 9a 9A 9a 20B 20A ".repeat(10));
  const shaft = { seed: 36, edgesPerDetent: 4, detentAt: 0.5, skew: 0.4, overshoot: 0.9 };
  const rocked = turnShaft(strokes(30, ["click", "hesitant click", "flick", "rock"], 36), shaft);
  for (const edges of [wavering, rocked.edges, soundKnob(96).edges]) {
    assert.doesNotMatch(diagnosed(edges).settings.join(), /worn/);
  }
});

it("prescribes worn if only that gives the count, though the false turns cancel each other", () => {
  const edges = denselyWorn(63, [1, 1, 1, -1, -1, 1, 1, -1, -1, -1]);
  const { settings, turns } = diagnosed(edges, { detents: 10 });
  assert.deepEqual([settings, turns], [WORN, { R: 5, L: 5 }]);
  const cancelling = sketch(
    `${"400b 15a 15B 15A ".repeat(9)} 400b 30a 30B 1A 1a 1b 1A 1B 1b 1a 30B 30A`,
  );
  assert.equal(letters(eventsOf(cancelling)), `${"R".repeat(9)}RLR`);
  assert.deepEqual(diagnosed(cancelling, { detents: 10 }).settings, WORN);
});

it("a count that lost and false turns give by luck is not trusted", () => {
  const edges = denselyWorn(95);
  assert.match(letters(eventsOf(edges)), /^(?=.*L).{10}$/);
  assert.deepEqual(diagnosed(edges, { detents: 10 }).turns, { R: 10, L: 0 });
});

it("where worn is not enough, it gives a fixed debounce that counts, with its cost", () => {
  for (const seed of [6, 9, 17]) {
    const edges = denselyWorn(seed);
    const { settings, notes, problems } = diagnosed(edges, { detents: 10 });
    const debounceMs = +settings.join().match(
      /^RENC_EDGES_PER_DETENT=4,RENC_DEBOUNCE_MS=(\d+)$/,
    )[1];
    assert.equal(letters(eventsOf(edges, { debounceMs })), "R".repeat(10));
    assert.deepEqual([problems, notes.length], [[], 1]);
    const cost = `${debounceMs} ms late, and are lost at about ${Math.floor(500 / debounceMs)} `;
    assert.match(notes[0], new RegExp(`worn is not enough.*${cost}`));
  }
});

it("does not say that worn corrects what it failed to count", () => {
  const found = diagnosed(denselyWorn(14), { detents: 10 });
  assert.match(told(found), /^No setting counts 10[^]*dropped out/);
  assert.doesNotMatch(told(found), /corrects/);
});

it("prefers the plainest settings that give the count", () => {
  const advised = (seed) => diagnosed(denselyWorn(seed), { detents: 10 }).settings;
  assert.deepEqual([advised(15), advised(5)], [WORN, ["RENC_EDGES_PER_DETENT=4"]]);
  assert.doesNotMatch(advised(16).join(), /DETENT_AT/);
});

it("unsets a present setting that would spoil the count, and leaves a harmless one", () => {
  const advised = (present) =>
    diagnosed(sketch("400ba 9BA 9ba 9BA ".repeat(5)), { detents: 10, present }).settings.slice(1);
  assert.deepEqual(advised({ debounceMs: 50 }), ["RENC_DEBOUNCE_MS="]);
  assert.deepEqual(advised({ detentAt: ["10", "00"] }), ["RENC_DETENT_AT="]);
  assert.deepEqual(advised({ debounceMs: 1, contacts: "auto" }), []);
});

it("a button on CLK is named, and the detents before it are counted", async () => {
  for (const detents of [10, undefined]) {
    const { problems, settings } = await caseOf("press-pulls-clk", { detents });
    assert.match(problems.join("\n"), /^[^\n]*first: the button is wired to CLK[^\n]*$/);
    assert.doesNotMatch(problems[0], /dead/);
    assert.deepEqual(settings, ["RENC_EDGES_PER_DETENT=4"]);
  }
  const turned = "400baBA ".repeat(10);
  const slowPresses = diagnosed(sketch(turned + "900b 700B ".repeat(10)), { detents: 10 });
  assert.match(slowPresses.problems[0], /first: the button is wired to DT/);
  assert.deepEqual(slowPresses.settings, ["RENC_EDGES_PER_DETENT=4"]);
  const once = (text) => diagnosed(sketch(turned + text), { asked: true }).problems[0];
  assert.match(once("400a 90A"), /^SW never changed.*first: the button is wired to CLK/);
  assert.doesNotMatch(once(""), /wired to/);
  // Pulses that are too short for a finger, or a button that works, leave the loose wire.
  for (const text of ["400a 9A ".repeat(10), `400s 90S ${"900a 90A ".repeat(10)}`]) {
    assert.match(problems(turned + text), /first: DT is dead/);
  }
});

it("jumps whose two edges come in either order are a fault too", async () => {
  for (const detents of [20, undefined]) {
    const { problems, settings } = await caseOf("three-states-skewed", { detents });
    assert.match(problems.join(), /never read 10.*first: the encoder's common pin/);
    assert.deepEqual(settings, []);
  }
});

it("such jumps are found through their bounce, but a fast spin has none", () => {
  const bouncing = "400ab 400A .2B .1a .1b .1A .1B 400ab 400B .2A ".repeat(3);
  assert.match(problems(bouncing), /never read 10/);
  assert.equal(problems("1a 1b 1A .3B ".repeat(40)), "");
});

it("only a recording is told about its sample rate", () => {
  for (const text of ["400ba 9A0B ", "400b 9a0B 9A ", "400a0b 400A0B "]) {
    const toldIf = (asked) => told(diagnosed(sketch(`${text.repeat(10)} 400s 90S`), { asked }));
    assert.match(toldIf(false), /recording/);
    assert.doesNotMatch(toldIf(true), /recording|sample/);
  }
});

it("a button that works while CLK and DT never move points to the common pin", () => {
  const edges = sketch("400s 90S");
  for (const trial of [{ asked: true }, { detents: 10 }]) {
    assert.match(diagnosed(edges, trial).problems[0], /first: the encoder's common pin/);
  }
  assert.deepEqual(diagnosed(edges).problems, []);
  assert.match(diagnosed(edges).notes[0], /first: the encoder's common pin/);
});

it("advises the resistors for a common pin at 3.3 V and a button to ground", () => {
  const hand = sketch(`${"400baBA ".repeat(10)} 400s 90S`);
  const toldWith = (present) =>
    told(diagnosed(commonPinHigh(hand, present), { asked: true, detents: 10, present }));
  const bias = "pull-down";
  assert.match(toldWith({}), /RENC_BIAS=pull-down and RENC_SW_BIAS=pull-up/);
  assert.match(toldWith({ bias }), /first: [^;]*RENC_SW_BIAS=pull-up;/);
  assert.match(toldWith({ bias, swActiveHigh: true }), /first: [^;]*=pull-up and \w+_HIGH=0/);
  assert.equal(toldWith({ bias, swBias: "pull-up" }), "");
});
