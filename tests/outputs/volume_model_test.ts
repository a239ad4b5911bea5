// The rules of the volume: examples first, and then seeded walks on controls of every shape.
import assert from "node:assert/strict";
import { it } from "node:test";
import { percentAt, valueAt } from "../../src/outputs/volume/scale.ts";
import { fc } from "../support.ts";
import { DAC, even, largestStep, PI, player, rigOf, SHORT } from "./volume_rig.ts";

const PLAIN = { scale: even(100), channels: 1 };
/** Its steps are 0%, 10%, 20% and so on. */
const COARSE = { scale: even(10), channels: 1 };
const heardAfter = async (turns, ...rig) => (await (await rigOf(...rig)).each(turns)).heard;

for (const isOn of [true, undefined]) {
  const card = { ...PLAIN, channels: 2, isOn };
  const kind = `${isOn ? "with" : "without"} a mute switch`;

  it(`${kind}, a turn up unmutes, and a turn down stays silent`, async () => {
    const rows = [
      [30, {}, [0], 0],
      [30, {}, [0, 0], 30],
      [30, {}, [0, 2], 32],
      [30, {}, [0, -9], 0],
      [30, {}, [0, -9, 0], 21],
      [30, {}, [0, -9, 1], 22],
      [95, { volumeMax: 80 }, [0, 0], 80],
      [95, { volumeMax: 80 }, [2, -2], 93],
      [30, { volumeFloor: 10 }, [-50], 10],
      [30, { volumeFloor: 10 }, [-50, 0], 0],
      [30, { volumeFloor: 10 }, [0, -50, 0], 10],
      [5, { volumeFloor: 10 }, [-2], 5],
    ];
    for (const [start, limits, turns, heard] of rows) {
      assert.equal(await heardAfter(turns, card, start, limits), heard, `${turns} from ${start}`);
    }
  });

  it(`${kind}, a muted level is forgotten once another program has set one`, async () => {
    for (const [turns, heard] of [[[0], 0], [[0, 0], 0], [[2], 2]]) {
      const rig = await (await rigOf(card, 80)).each([0]);
      assert.equal((await rig.set(10).set(0).each(turns)).heard, heard);
    }
  });
}

it("after a failure, one detent gives 2%, and not the muted level plus 2%", async () => {
  const rig = await (await rigOf(PLAIN, 80)).each([0]);
  await rig.move([-2], { fails: "read" });
  // Nothing watches the control now, so these changes go unnoticed.
  assert.equal((await rig.set(10).set(0).move([2])).heard, 2);
});

it("a level that another program set during a soft mute can be muted and unmuted", async () => {
  const rig = await (await rigOf(PLAIN, 80)).each([0]);
  assert.equal((await rig.set(10).each([0, 0])).heard, 10);
});

it("a failure keeps the part of a step that earlier turns have added up", async () => {
  const rig = await (await rigOf(COARSE, 20)).each([2, 2]);
  await rig.move([2], { fails: "read" });
  assert.equal((await rig.move([2])).heard, 30);
});

it("a write whose reading back failed is not corrected later", async () => {
  const rig = await rigOf(player(1), 70, { volumeMax: 80 });
  const { read } = rig.mixer;
  rig.mixer.read = () => rig.writes.length ? Promise.reject("the control fails") : read();
  await rig.move([5]);
  rig.mixer.read = read;
  assert.equal((await rig.set(95).move([-1])).heard, 94);
});

it("a move is applied up to an age of 450 ms, and dropped with a warning after that", async () => {
  const rig = await rigOf(PLAIN, 50);
  assert.deepEqual([(await rig.move([2], { ageMs: 450 })).heard, rig.warnings], [52, []]);
  assert.equal((await rig.move([2], { ageMs: 451 })).heard, 52);
  assert.match(rig.warnings.join(), /too old, and were dropped/);
  assert.equal((await rig.move([-2])).heard, 50);
});

it("after a race that lowered it, a turn up goes on from there", async () => {
  for (const [turn, race] of [[2, 40], [-2, 40], [2, 10], [-2, 10]]) {
    const rig = await (await rigOf(player(1), 50)).move([turn], { race });
    assert.equal((await rig.move([2])).heard, race + turn + 2);
  }
});

it("a fall of up to 15% beyond a turn down is taken off the next turns down", async () => {
  // From 50: the first turn, what another client sets just before it, further turns, the result.
  const rows = [
    [-2, 45, [-2, -2], 43],
    [-2, 45, [-2, -2, -2], 42],
    [-2, 45, [2, -2], 43],
    [-2, 35, [-2], 33],
    [-2, 34, [-2], 30],
    [2, 40, [-2], 40],
  ];
  for (const [turn, race, turns, heard] of rows) {
    const rig = await (await rigOf(player(1), 50)).move([turn], { race });
    assert.equal((await rig.each(turns)).heard, heard, `${[turn, race, turns]}`);
  }
});

it("of a rise above the ceiling in a race, only the knob's own part is undone", async () => {
  for (const [race, heard, writes] of [[75, 80, 1], [78, 80, 2], [90, 90, 2]]) {
    const rig = await (await rigOf(player(1), 70, { volumeMax: 80 })).move([5], { race });
    assert.deepEqual([rig.heard, rig.writes.length], [heard, writes]);
    if (writes > 1) assert.equal((await rig.move([-1])).heard, heard - 1);
  }
});

it("a turn down above the ceiling is never corrected, whatever another client does", async () => {
  for (const [shape, race, heard] of [[player(1), 99, 97], [player(10, Math.ceil), 90, 90]]) {
    const rig = await (await rigOf(shape, 90, { volumeMax: 50 })).move([-2], { race });
    assert.deepEqual([rig.heard, rig.writes.length], [heard, 1]);
  }
});

it("a player that rounds up past the ceiling is brought back, and not tried again", async () => {
  const rig = await (await rigOf(player(10, Math.ceil), 70, { volumeMax: 77 })).move([9]);
  assert.deepEqual([rig.heard, rig.writes.flat()], [70, [77, 77, 74, 68]]);
  assert.deepEqual((await rig.move([5])).writes, []);
});

it("a turn down during a correction counts, and the next turn goes on from there", async () => {
  const rig = await rigOf(player(10, Math.ceil), 70, { volumeMax: 77 });
  await rig.move([9], { afterWrite: () => rig.send(-40) });
  assert.deepEqual([rig.heard, (await rig.move([10])).heard], [40, 50]);
});

it("it gives up on a player that ignores a correction of more than 15%", async () => {
  const rig = await (await rigOf(player(100, Math.ceil), 0, { volumeMax: 50 })).move([15]);
  assert.deepEqual(rig.writes.flat(), [15, 85, 70]);
});

it("if the number of channels changes, it goes on from what it reads", async () => {
  const rig = await rigOf(PLAIN, 50);
  await rig.move([2], { afterWrite: () => rig.values = [52, 10] });
  assert.deepEqual((await rig.move([2])).values, [54, 12]);
});

it("knobs that share a volume each keep their own ceiling, also when they turn together", async () => {
  const turn = fc.tuple(fc.boolean(), fc.integer({ min: -9, max: 15 }).filter(Boolean));
  const bursts = fc.array(fc.array(turn, { minLength: 1, maxLength: 5 }), { maxLength: 8 });
  await fc.assert(fc.asyncProperty(bursts, async (bursts) => {
    const rig = await rigOf(player(1), 30, { volumeMax: 70 });
    const quiet = { ...rig.settings, volumeMax: 40 };
    let expected = 30;
    for (const burst of bursts) {
      for (const [isQuiet, by] of burst) {
        rig.send(by, isQuiet ? quiet : rig.settings);
        expected = Math.max(0, Math.min(expected + by, Math.max(expected, isQuiet ? 40 : 70)));
      }
      rig.writes = { push: () => 0 };
      await rig.output.close();
      assert.equal(Math.round(rig.heard), expected);
    }
  }));
});

it("the loudest channel is the volume, and the other keeps its distance, also via 0", async () => {
  const rig = await rigOf({ ...PLAIN, channels: 2 }, 60, { volumeMax: 70 });
  assert.deepEqual((await rig.each([30])).values, [70, 40]);
  assert.deepEqual((await rig.each([-99, 40])).values, [40, 10]);
});

it("rounding crosses neither limit, and the floor holds only for the loudest channel", async () => {
  assert.equal(await heardAfter([50], COARSE, 50, { volumeMax: 77 }), 70);
  assert.equal(await heardAfter([-50], COARSE, 50, { volumeFloor: 23 }), 30);
  assert.equal(await heardAfter([-2], COARSE, 90, { volumeMax: 50 }), 90);
  assert.equal(await heardAfter([2], COARSE, 10, { volumeFloor: 50 }), 10);
  const stereo = await rigOf({ ...COARSE, channels: 2 }, 60, { volumeFloor: 40 });
  assert.deepEqual((await stereo.each([-8])).values, [5, 2]);
});

it("status shows the level as it is now, and the log has one line a move", async () => {
  const rig = await rigOf(PLAIN, 50, { volumeFloor: 10, volumeMax: 80 });
  const shown = async () => (await rig.state()).detail;
  await rig.each([40, 0, -99]);
  assert.equal(await shown(), "rig, at 10%, muted, the floor");
  rig.set(90);
  assert.equal(await shown(), "rig, at 90%, above the ceiling");
  assert.deepEqual(rig.log, [
    "volume 80%, the ceiling",
    "volume 80%, muted, the ceiling",
    "volume 10%, muted, the floor",
  ]);
});

it("status warns once of a failure, however often it asks", async () => {
  const rig = await rigOf(PLAIN, 50);
  for (const fails of ["read", "read", "read", undefined, "read"]) {
    assert.equal((await rig.state({ fails })).ok, !fails);
  }
  assert.equal(rig.warnings.length, 2);
});

it("percent is alsamixer's, and a value is the nearest that is within the limits", () => {
  assert.deepEqual(
    [percentAt(PI, -1400), percentAt(DAC, 171), percentAt(SHORT, 6)].map(Math.round),
    [50, 49, 50],
  );
  const requests = [[55, 100], [55, 55], [45, 100], [45, 100, 45]];
  assert.deepEqual(requests.map((request) => valueAt(even(7), ...request)), [4, 3, 3, 4]);
});

const CARDS = [PI, DAC, SHORT, even(7), even(100)].flatMap((scale) =>
  [1, 2].flatMap((channels) => [true, undefined].map((isOn) => ({ scale, channels, isOn })))
);
const PLAYERS = [player(1), player(3), player(10), player(5, Math.ceil), player(10, Math.round)];
const card = fc.constantFrom(...CARDS);
const shape = fc.constantFrom(...CARDS, ...PLAYERS, ...PLAYERS);
const percent = fc.integer({ min: 0, max: 100 });
const limits = fc.tuple(percent, percent).map(([a, b]) => ({
  volumeFloor: Math.min(a, b),
  volumeMax: Math.max(a, b),
}));
const turns = fc.array(fc.constantFrom(0, 1, 1, 2, 2, 7, 30, -1, -1, -2, -7, -30), {
  maxLength: 3,
});
const walk = fc.array(
  fc.oneof(
    { weight: 8, arbitrary: fc.record({ turns }) },
    fc.record({ turns, ageMs: fc.constantFrom(100, 501, 4000) }),
    fc.record({ turns, fails: fc.constantFrom("read", "write") }),
    fc.record({ set: percent }),
  ),
  { maxLength: 50, size: "max" },
);
const TINY = 1e-6;
const property = (...parts) => fc.assert(fc.asyncProperty(...parts), { numRuns: 300 });

/** The lowest and highest that the level can be. Of a muted level, `status` gives whole percent. */
async function levelOf(rig) {
  const muted = (await rig.state()).detail.match(/(\d+)%, muted/)?.[1];
  return muted ? [muted - 0.5, +muted + 0.5] : [rig.heard, rig.heard];
}

it("it rises by no more than the user turned up, and never above the ceiling", async () => {
  await property(shape, percent, limits, walk, async (shape, start, limits, walk) => {
    const rig = await rigOf(shape, start, limits);
    // The highest that the volume may be, counted from every earlier moment.
    let allowed = rig.heard;
    for (const { set, turns, ...trouble } of walk) {
      if (!turns) {
        [, allowed] = await levelOf(rig.set(set));
        continue;
      }
      const [heard, [, before]] = [rig.heard, await levelOf(rig)];
      const [after] = await levelOf(await rig.move(turns, trouble));
      const up = turns.reduce((sum, turn) => sum + Math.max(0, turn), 0);
      allowed = Math.min(allowed, before) + (trouble.ageMs > 500 ? 0 : up);
      assert.ok(after <= allowed + largestStep(shape) + TINY, `${after} > ${allowed}`);
      assert.ok(rig.heard <= Math.max(heard, limits.volumeMax) + TINY);
      if (turns.every((turn) => turn < 0)) assert.ok(rig.heard <= heard);
      if (trouble.ageMs > 500) assert.deepEqual(rig.writes, []);
    }
  });
});

it("asking for the status changes nothing, even when that fails", async () => {
  await property(shape, percent, limits, walk, async (shape, start, limits, walk) => {
    const [asked, alone] = [await rigOf(shape, start, limits), await rigOf(shape, start, limits)];
    for (const { set, turns, ...trouble } of walk.slice(0, 20)) {
      for (const rig of [asked, alone]) await (turns ? rig.move(turns, trouble) : rig.set(set));
      await asked.state();
      await asked.state({ fails: "read" });
      assert.equal(`${[asked.values, asked.isOn]}`, `${[alone.values, alone.isOn]}`);
    }
  });
});

it("a rise above the ceiling in a race is undone, and the other client's level stays", async () => {
  await property(percent, percent, percent, async (start, race, volumeMax) => {
    fc.pre(start < volumeMax);
    const { heard } = await (await rigOf(player(1), start, { volumeMax })).move([9], { race });
    assert.ok(heard <= Math.max(volumeMax, race));
    if (race < 92) assert.ok(heard >= race);
  });
});

it("turns add up, however the control rounds", async () => {
  const [start, turn] = [fc.integer({ min: 30, max: 70 }), fc.constantFrom(-2, -1, 1, 2)];
  await property(shape, start, turn, fc.nat(14), async (shape, start, turn, count) => {
    const rig = await rigOf(shape, start);
    const expected = rig.heard + turn * count;
    await rig.each(Array(count).fill(turn));
    assert.ok(Math.abs(rig.heard - expected) <= largestStep(shape));
  });
});

it("muting sounds the same with a switch and without", async () => {
  await property(card, percent, percent, fc.array(turns), async (card, start, volumeMax, walk) => {
    const rigWith = (isOn) =>
      rigOf({ ...card, isOn }, Math.min(start, 0.8 * volumeMax), { volumeMax });
    const [hard, soft] = [await rigWith(true), await rigWith(undefined)];
    for (const turns of walk) {
      assert.equal((await hard.move(turns)).heard, (await soft.move(turns)).heard);
    }
  });
});

it("turning down stops at the floor on any card", async () => {
  await property(card, percent, percent, async (card, start, volumeFloor) => {
    const rig = await rigOf(card, start, { volumeFloor });
    const lowest = Math.min(rig.heard, volumeFloor);
    const { heard } = await rig.each(Array(15).fill(-7));
    assert.ok(heard >= lowest - TINY && heard <= lowest + largestStep(card), `${heard}`);
  });
});
