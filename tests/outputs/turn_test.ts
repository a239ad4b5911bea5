// The turn that outputs get: how far the user turned, whatever happened to the position.
import assert from "node:assert/strict";
import { it } from "node:test";
import { follow } from "../../src/core/follower.ts";
import { createPosition, track } from "../../src/core/position.ts";
import { mergeTurns } from "../../src/outputs/output.ts";
import { Queue } from "../../src/queue.ts";
import { fc } from "../support.ts";

const gesture = fc.tuple(fc.constantFrom(..."RRRRRRLLCKr"), fc.constantFrom(5, 10, 40, 300));
const handling = fc.array(gesture, { maxLength: 60, size: "max" }).map((gestures) => {
  let time = 0;
  return gestures.map(([event, ms]) => ({ event, time: time += ms * 1e6, due: time }));
});
const speed = fc.record({ step: fc.integer({ min: 1, max: 7 }), accel: fc.constantFrom(1, 3, 10) });
const range = fc.record({
  min: fc.integer({ min: -9, max: 0 }),
  max: fc.nat(40),
  wrap: fc.boolean(),
});
const value = fc.integer({ min: -99, max: 99 });
const SIGNS = { R: 1, L: -1 };

it("with no range it is how far the position moved, so 0 for all but R and L", async () => {
  await fc.assert(fc.property(handling, speed, (gestures, options) => {
    const [, events] = track(createPosition(options), gestures);
    const turns = events.map(({ turn }) => turn);
    assert.deepEqual(turns, events.map(({ value }, i) => value - (events[i - 1]?.value ?? 0)));
  }));
});

it("no limit, wrap, set or saved position changes it", async () => {
  const sets = fc.array(fc.option(value));
  await fc.assert(
    fc.property(handling, speed, range, value, sets, (gestures, speed, range, initial, sets) => {
      let position = createPosition({ ...speed, ...range, initial });
      const turns = gestures.map((gesture, i) => {
        const [next, [{ turn }]] = track({ ...position, value: sets[i] ?? position.value }, [
          gesture,
        ]);
        position = next;
        return turn;
      });
      assert.deepEqual(turns, track(createPosition(speed), gestures)[1].map(({ turn }) => turn));
    }),
  );
});

/** The turns that a listener finds in events that arrive at their `time`. */
function followed(events, options) {
  let follower, turn;
  return events.map((
    event,
  ) => ([follower, turn] = follow(follower, event, event.time, options), turn));
}

it("a listener finds the same turns, whatever the range and the values", async () => {
  await fc.assert(fc.property(handling, speed, range, value, (gestures, speed, range, value) => {
    const [, events] = track(createPosition({ ...speed, ...range }), gestures);
    const turns = events.map(({ turn }) => turn);
    const scrambled = events.map((event, i) => ({ ...event, value: value * i }));
    assert.deepEqual(followed(scrambled, { ...speed, ...range }), turns);
  }));
});

it("a pause in a lost packet still slows a listener down", () => {
  const times = [0, 10, 20, 30, 900, 910];
  const gestures = times.map((ms) => ({ event: "R", time: ms * 1e6, due: ms * 1e6 }));
  const [, events] = track(createPosition({}), gestures);
  assert.deepEqual(followed(events.toSpliced(4, 1), { accel: 10 }), [1, 2, 5, 10, 1]);
});

it("merging keeps the sum of the turns before each button event", async () => {
  function sums(events) {
    let sum = 0;
    const marks = events.flatMap((
      { event, turn },
    ) => (sum += turn, SIGNS[event] ? [] : event + sum));
    return [...marks, sum];
  }
  await fc.assert(fc.asyncProperty(handling, speed, async (gestures, options) => {
    const [, events] = track(createPosition(options), gestures);
    const turns = events.map(({ turn }) => turn);
    const taken = [];
    const work = () => Promise.resolve(taken.push(queue.waiting.shift()));
    const queue = new Queue({ most: 99, onDrop: assert.fail, merge: mergeTurns, work });
    for (const event of events) queue.add(event);
    await queue.done();
    assert.deepEqual(sums(taken), sums(events.map(({ event }, i) => ({ event, turn: turns[i] }))));
    assert.doesNotMatch(taken.slice(1).map(({ event }) => event).join(""), /[RL]{2}/);
  }));
});

it("the turns of two knobs are never merged", () => {
  assert.equal(mergeTurns({ knob: "a", event: "R" }, { knob: "b", event: "R" }), undefined);
});

it("acceleration never takes a wrapped position half-way round", async () => {
  await fc.assert(fc.property(handling, speed, range, (gestures, { step, accel }, { min, max }) => {
    const size = max - min + 1;
    const [, events] = track(createPosition({ step, accel, min, max, wrap: true }), gestures);
    events.forEach(({ event, value }, i) => {
      if (!SIGNS[event]) return;
      const moved = ((value - (events[i - 1]?.value ?? 0)) * SIGNS[event] + size) % size;
      assert.ok(
        moved === step % size || (moved >= step && moved < size / 2),
        `${moved} of ${size}`,
      );
    });
  }));
});
