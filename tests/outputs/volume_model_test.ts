// The rules of the volume, over seeded walks on controls of every shape.
import assert from "node:assert/strict";
import { it } from "node:test";
import { afterFailure, loudestOf, step } from "../../src/outputs/volume/model.ts";
import { percentAt, valueAt } from "../../src/outputs/volume/scale.ts";
import { fc } from "../support.ts";

const even = (max) => ({ min: 0, max, decibelsAt: () => undefined });
const PI = {
  min: -10239,
  max: 400,
  decibelsAt: (value) => value === -10239 ? -99999.99 : value / 100,
};
const DAC = { min: 0, max: 207, decibelsAt: (value) => (value - 207) / 2 };
const SHORT = { min: 0, max: 12, decibelsAt: (value) => 2 * value - 24 };
const CARDS = [PI, DAC, SHORT, even(7), even(100)].flatMap((scale) =>
  [1, 2].flatMap((channels) => [true, undefined].map((isOn) => ({ scale, channels, isOn })))
);
/** A player shows percent, whatever steps its own mixer has. */
const player = (size, round = Math.floor) => ({
  scale: even(100),
  channels: 1,
  canPause: true,
  size,
  round: (value) => Math.min(100, size * round(value / size)),
});
const PLAYERS = [player(1), player(3), player(10), player(5, Math.ceil), player(10, Math.round)];

/** A control with the model at work on it, as in open.ts. */
class Rig {
  memory;
  pauses = 0;

  constructor(shape, percent, limits = {}) {
    this.shape = shape;
    this.level = { ...shape };
    this.limits = { volumeFloor: 0, volumeMax: 100, ...limits };
    this.set(percent);
  }

  /** Another program sets it. */
  set(percent) {
    const { scale, channels, round = (value) => value } = this.shape;
    const values = [percent, percent / 2].slice(0, channels).map((one) =>
      round(valueAt(scale, one, 100))
    );
    this.level = { ...this.level, values, wasTouched: this.memory?.isKept };
    return this;
  }

  get heard() {
    return this.level.isOn === false ? 0 : loudestOf(this.level, this.level.values);
  }

  /** What is heard, or kept under a mute. */
  get percent() {
    const isKept = this.memory?.isKept && !this.level.wasTouched;
    return isKept ? Math.max(...this.memory.meant) : loudestOf(this.level, this.level.values);
  }

  /** `race` is what another client sets between the reading and the write. */
  move(turns, { ageMs = 0, race, fails } = {}) {
    let moves = turns.map((turn) => ({ turn, ageMs }));
    for (let rounds = 0;; rounds++, moves = [], race = undefined) {
      assert.ok(rounds < 8, "it goes on writing");
      const read = this.level;
      const [memory, write] = step(this.memory, read, moves, this.limits);
      if (write && fails) return (this.memory = afterFailure(this.memory), this);
      this.memory = memory;
      this.level = { ...read, wasTouched: false };
      if (!write) return this;

      if (race !== undefined) this.set(race);
      const { round } = this.shape;
      const values = write.values && round
        ? [round(Math.max(0, this.level.values[0] + write.values[0] - read.values[0]))]
        : write.values ?? this.level.values;
      this.level = { ...this.level, values, isOn: write.isOn ?? read.isOn };
      this.pauses += write.togglesPause;
    }
  }

  each(turns) {
    for (const turn of turns) this.move([turn]);
    return this;
  }
}

function largestStep({ scale, size }) {
  const [min, max] = [scale.min, scale.max];
  return size ?? Math.max(percentAt(scale, min + 1), 100 - percentAt(scale, max - 1));
}

const percent = fc.integer({ min: 0, max: 100 });
const shape = fc.constantFrom(...CARDS, ...PLAYERS, ...PLAYERS);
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
    fc.record({ turns, fails: fc.constant(true) }),
    fc.record({ set: percent }),
  ),
  { maxLength: 50, size: "max" },
);
const RUNS = { numRuns: 1500 };
const TINY = 1e-6;

it("it rises by no more than the hand turned up, and never above the ceiling", async () => {
  await fc.assert(
    fc.property(shape, percent, limits, walk, (shape, start, limits, walk) => {
      const rig = new Rig(shape, start, limits);
      // The most that it may be, reckoned from every earlier moment.
      let allowed = rig.percent;
      for (const { set, turns, ...how } of walk) {
        if (!turns) {
          allowed = rig.set(set).percent;
          continue;
        }
        const [heard, kept] = [rig.heard, rig.percent];
        rig.move(turns, how);
        const up = how.ageMs > 500 ? 0 : turns.reduce((sum, turn) => sum + Math.max(0, turn), 0);
        allowed = Math.min(allowed, kept) + up;
        assert.ok(
          rig.percent <= allowed + largestStep(shape) + TINY,
          `${rig.percent} > ${allowed}`,
        );
        assert.ok(rig.heard <= Math.max(heard, limits.volumeMax) + TINY);
        if (turns.every((turn) => turn < 0)) assert.ok(rig.heard <= heard);
      }
    }),
    RUNS,
  );
});

it("a rise above the ceiling in a race is taken back, and the other client's level stays", async () => {
  await fc.assert(
    fc.property(percent, percent, percent, (start, race, volumeMax) => {
      fc.pre(start < volumeMax);
      const { heard } = new Rig(player(1), start, { volumeMax }).move([9], { race });
      assert.ok(heard <= Math.max(volumeMax, race));
      if (race < 92) assert.ok(heard >= race);
    }),
    RUNS,
  );
});

it("after a race that lowered it, a turn up goes on from there", () => {
  for (const [turn, race] of [[2, 40], [-2, 40], [2, 10], [-2, 10]]) {
    assert.equal(new Rig(player(1), 50).move([turn], { race }).move([2]).heard, race + turn + 2);
  }
});

it("a move that is over half a second old changes nothing", async () => {
  await fc.assert(fc.property(shape, percent, limits, turns, (shape, start, limits, turns) => {
    const moves = turns.map((turn) => ({ turn, ageMs: 501 }));
    assert.equal(step(undefined, new Rig(shape, start).level, moves, limits)[1], undefined);
  }));
});

it("turns add up, however the control rounds", async () => {
  const turn = fc.constantFrom(-2, -1, 1, 2);
  await fc.assert(
    fc.property(
      shape,
      fc.integer({ min: 30, max: 70 }),
      turn,
      fc.nat(14),
      (shape, start, turn, count) => {
        const rig = new Rig(shape, start);
        const expected = rig.heard + turn * count;
        assert.ok(
          Math.abs(rig.each(Array(count).fill(turn)).heard - expected) <= largestStep(shape),
        );
      },
    ),
    RUNS,
  );
});

it("mute is alike with a switch and without", async () => {
  const card = fc.constantFrom(...CARDS);
  await fc.assert(
    fc.property(card, percent, percent, fc.array(turns), (card, start, volumeMax, walk) => {
      const rigs = [true, undefined].map((isOn) =>
        new Rig({ ...card, isOn }, Math.min(start, 0.8 * volumeMax), { volumeMax })
      );
      for (const turns of walk) assert.equal(...rigs.map((rig) => rig.move(turns).heard));
    }),
    RUNS,
  );
});

for (const isOn of [true, undefined]) {
  const card = (start, limits) => new Rig({ scale: even(100), channels: 2, isOn }, start, limits);
  it(`${isOn ? "with" : "without"} a switch, a turn up unmutes, and a turn down stays silent`, () => {
    const heard = (turns, ...rest) => card(...rest).each(turns).heard;
    assert.deepEqual(
      [[0], [0, 0], [0, 2], [0, -9], [0, -9, 0], [0, -9, 1]].map((turns) => heard(turns, 30)),
      [0, 30, 32, 0, 21, 22],
    );
    assert.deepEqual(
      [heard([0, 0], 95, { volumeMax: 80 }), heard([2, -2], 95, { volumeMax: 80 })],
      [80, 93],
    );
    assert.deepEqual(
      [[-50], [-50, 0], [0, -50, 0]].map((turns) => heard(turns, 30, { volumeFloor: 10 })),
      [10, 0, 10],
    );
    assert.equal(heard([-2], 5, { volumeFloor: 10 }), 5);
  });

  it(`${isOn ? "with" : "without"} a switch, a kept level is forgotten once another program has set one`, () => {
    const touched = () => card(80).each([0]).set(10).set(0);
    assert.deepEqual([[0], [0, 0], [2]].map((turns) => touched().each(turns).heard), [0, 0, 2]);
  });
}

it("turning down stops at the floor on any card", async () => {
  await fc.assert(
    fc.property(fc.constantFrom(...CARDS), percent, percent, (card, start, volumeFloor) => {
      const rig = new Rig(card, start, { volumeFloor });
      const least = Math.min(rig.heard, volumeFloor);
      const { heard } = rig.each(Array(15).fill(-7));
      assert.ok(heard >= least - TINY && heard <= least + largestStep(card), `${heard}`);
    }),
    RUNS,
  );
});

it("a pause is no mute, and no turn ends it", () => {
  const rig = new Rig(player(1), 50).each([0, 2, 2, -1]).move([0, 0]);
  assert.deepEqual([rig.pauses, rig.heard], [1, 53]);
});

it("the loudest channel is the volume, and the other keeps its distance, also by way of 0", () => {
  const rig = new Rig({ scale: even(100), channels: 2 }, 60, { volumeMax: 70 });
  assert.deepEqual([rig.each([30]).level.values, rig.each([-99, 40]).level.values], [[70, 40], [
    40,
    10,
  ]]);
});

it("percent is alsamixer's, and the value for one is the nearest that is not above the limit", () => {
  assert.deepEqual(
    [percentAt(PI, -1400), percentAt(DAC, 171), percentAt(SHORT, 6)].map(Math.round),
    [50, 49, 50],
  );
  assert.deepEqual([
    valueAt(even(7), 55, 100),
    valueAt(even(7), 55, 55),
    valueAt(even(7), 45, 100),
    valueAt(even(7), 45, 100, 45),
  ], [4, 3, 3, 4]);
});
