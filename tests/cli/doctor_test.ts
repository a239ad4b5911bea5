import assert from "node:assert/strict";
import { it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import { knob, tempFile } from "../support.ts";

it("the report tells the encoder's bounce from the button's", async () => {
  const bounceOf = async (text) =>
    (await knob(["doctor", tempFile(toVcd(sketch(text), ""))])).stdout.match(/Bounce +(.*)/)[1];
  assert.equal(await bounceOf("baBA 100s 100S"), "none");
  assert.equal(
    await bounceOf("b .5B .7b aBA 100s .3S .3s 100S"),
    "up to 1.2 ms, and up to 0.6 ms on the button",
  );
});

it("a count that no setting gives is a problem, with nothing to paste and exit 0", async () => {
  const file = tempFile(toVcd(sketch("400baBA".repeat(9)), ""));
  const { status, stdout } = await knob(["doctor", file, "--detents", "10"]);
  assert.match(stdout, /\nProblem: No setting counts 10 detents.*\n$/);
  assert.equal(status, 0);
});

it("a failed check is one line, or a part of the one JSON object, and exit 1", async () => {
  const args = ["doctor", "--libgpiod", tempFile()];
  const [text, json] = await Promise.all([knob(args), knob([...args, "--json"])]);
  assert.match(text.stdout, /^FAILED library: .*\nok +listener: .*\n$/);
  assert.deepEqual(JSON.parse(json.stdout).checks.map(({ ok }) => ok), [false, true]);
  assert.deepEqual([text.status, json.status], [1, 1]);
});
