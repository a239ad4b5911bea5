// The pace of keys, what the device declares, and the warning about the key POWER.
import assert from "node:assert/strict";
import { it } from "node:test";
import { keyMapOf } from "../../src/outputs/key_map.ts";
import {
  burstsOf,
  capabilitiesFor,
  findingOnPower,
  pressesPower,
  repeatsOf,
} from "../../src/outputs/key_rules.ts";
import { fc } from "../support.ts";

const strokeOf = (keys) => keyMapOf([`R=${keys}`]).get("R");
const names = fc.subarray(["CTRL", "SHIFT", "TAB", "WHEELUP"], { minLength: 1 });
const stroke = names.map((keys) => strokeOf(keys.join("+")));
const keyDownMs = fc.constantFrom(0, 1, 25);

it("a stroke is sent whole and in order, and too slowly to overflow a reader's queue", async () => {
  await fc.assert(fc.property(stroke, keyDownMs, (stroke, keyDownMs) => {
    const bursts = burstsOf(stroke, keyDownMs);
    assert.deepEqual(bursts.flatMap(([events]) => events), stroke);
    const restMs = bursts.at(-1)[1];
    assert.ok(stroke.length / restMs <= 64 / 100 && restMs >= keyDownMs);
    assert.ok(restMs <= Math.max(keyDownMs, 2 * stroke.length));
  }));
});

it("keys stay down between two bursts, and only with --key-down-ms", async () => {
  await fc.assert(fc.property(stroke, keyDownMs, (stroke, keyDownMs) => {
    const [[first, waitMs], second] = burstsOf(stroke, keyDownMs);
    const keyValues = (events) =>
      new Set(events.filter(([type]) => type === 1).map((one) => one[2]));
    if (keyDownMs === 0 || keyValues(stroke).size === 0) return assert.equal(second, undefined);
    assert.deepEqual([...keyValues(first), waitMs, ...keyValues(second[0])], [1, keyDownMs, 0]);
  }));
});

it("a turn repeats once for each step, and any other event once", async () => {
  const count = fc.integer({ min: 1, max: 20 });
  await fc.assert(fc.property(count, count, (steps, step) => {
    const repeats = [steps * step, -steps * step, 0].map((turn) => repeatsOf(turn, step));
    assert.deepEqual(repeats, [steps, steps, 1]);
  }));
});

it("the device is also a mouse only if it has a wheel", async () => {
  await fc.assert(fc.property(names, (keys) => {
    const strokes = keys.map(strokeOf);
    const mouse = keys.includes("WHEELUP") ? [[2, 0, 0], [2, 1, 0], [1, 0x110, 0]] : [];
    assert.deepEqual(capabilitiesFor(strokes), [...strokes.flat(), ...mouse]);
  }));
});

it("POWER is found in any spelling, and gets a remedy only where logind is not running", () => {
  const found = ["key_power", "CTRL+POWER", "POWER2", "A"].map((keys) =>
    pressesPower([strokeOf(keys)])
  );
  assert.deepEqual(found, [true, true, false, false]);
  for (const logind of ["systemd-logind", "elogind", "elogind-daemon"]) {
    assert.equal(findingOnPower(["systemd", logind]), undefined);
  }
  const advice = (...processes) => findingOnPower(processes).advice.join();
  assert.match(advice("systemd", "sshd"), /will not switch.*install dbus.*unmask.*start/);
  assert.match(advice("rotary-knob"), /In a container, check that it runs on the host/);
});
