// What is written to the input device. The virtual bench reads it back from the kernel.
import assert from "node:assert/strict";
import { it } from "node:test";
import { open } from "../../src/outputs/keys.ts";
import { settingsOf } from "../support.ts";

it("a turn repeats its key once for each step, and any other event presses it once", async () => {
  const codes = [];
  class Device {
    emit = ([[, code]]) => codes.push(code);
    [Symbol.dispose]() {}
  }
  const keys = open(settingsOf({ keys: "R=1,L=2,C=3", step: 2 }), { warn: assert.fail }, Device);
  for (const [event, turn] of [["R", 6], ["C", 0], ["L", -4]]) keys.send({ event, value: 0 }, turn);
  await keys.close(new AbortController().signal);
  assert.deepEqual(codes, [2, 2, 2, 4, 3, 3]);
});
