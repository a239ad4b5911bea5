// What is written to the input device. The virtual bench reads it back from the kernel.
import assert from "node:assert/strict";
import { it } from "node:test";
import { check, open } from "../../src/outputs/keys.ts";
import { eventually, knob, settingsOf, tempFile } from "../support.ts";

/** The output on a stand-in device. The digits' keys have the codes 2, 3 and 4. */
function keysOn(values) {
  const seen = { codes: [], warnings: [], isBroken: false };
  class Device {
    constructor() {
      this.emit([]);
    }
    emit(events) {
      if (seen.isBroken) throw new Error("No such device");
      seen.codes.push(...events.filter(([, , value]) => value === 1).map(([, code]) => code));
    }
    [Symbol.dispose]() {}
  }
  const settings = settingsOf({ keys: "R=1,L=2,C=3", ...values });
  const output = open(settings, { warn: (text) => seen.warnings.push(text) }, Device);
  return Object.assign(seen, output, { send: (event, turn) => output.send({ event, turn }) });
}

it("a turn repeats its key once for each step, and any other event presses it once", async () => {
  const keys = keysOn({ step: 2 });
  for (const [event, turn] of [["R", 6], ["L", -2], ["C", 0], ["L", -4]]) {
    keys.send(event, turn);
  }
  await keys.close();
  assert.deepEqual([keys.codes, keys.warnings], [[2, 2, 2, 3, 4, 3, 3], []]);
});

it("an event that would make over 1,024 strokes wait is dropped, and earlier ones stay", async () => {
  const keys = keysOn();
  keys.send("C", 0);
  keys.send("L", -1024);
  assert.match(keys.warnings.join(), /too many are waiting/);
  keys.send("R", 1023);
  await eventually(() => keys.codes.slice(0, 2), [4, 2]);
  keys.send("R", 1);
  await keys.close(AbortSignal.abort());
  assert.equal(keys.warnings.length, 1);
});

it("status tries the device now, and presses nothing", async () => {
  const keys = keysOn();
  assert.deepEqual(keys.state(), { ok: true });
  keys.isBroken = true;
  assert.deepEqual(keys.state(), { ok: false, notes: ["keys cannot be sent: No such device"] });
  keys.send("C", 0);
  await eventually(() => keys.warnings, ["keys are being dropped: No such device"]);
  assert.equal(keys.state().ok, false);
  keys.isBroken = false;
  assert.deepEqual([keys.state(), keys.codes, keys.warnings.length], [{ ok: true }, [], 1]);
  await keys.close();
});

it("the check advises only on POWER, and agrees with the running processes", async () => {
  const adviceOn = async (keys) => (await check(settingsOf({ keys }), () => {})[0]).advice ?? [];
  assert.deepEqual(await adviceOn("R=VOLUMEUP"), []);
  const args = ["-c", "cat /proc/[0-9]*/comm | grep -qE '^(systemd-|e)logind'"];
  const hasLogind = (await new Deno.Command("sh", { args }).output()).success;
  assert.equal((await adviceOn("C=POWER")).length, hasLogind ? 0 : 1);
});

it("setup calls a key tested only if /dev/uinput can be opened", async () => {
  const flags = ["--yes", "--config", tempFile(), "--edges-per-detent", "4", "--keys", "C=POWER"];
  const { stdout } = await knob(["setup", ...flags]);
  const opens = await new Deno.Command("sh", { args: ["-c", "test -w /dev/uinput"] }).output();
  assert.equal(/Tested/.test(stdout), opens.success, stdout);
  assert.equal(/Problem: cannot open \/dev\/uinput/.test(stdout), !opens.success, stdout);
});
