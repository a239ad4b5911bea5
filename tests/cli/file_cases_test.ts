// Small synthetic exports, each in a shape that has been misread. A case has a `refusal` only if
// it cannot be read without a flag, so that none passes by being refused.
import assert from "node:assert/strict";
import { it } from "node:test";
import { CASES, jsonLines, knob, letters } from "../support.ts";

for (
  const { file, args, events, lapse, refusal } of JSON.parse(
    Deno.readTextFileSync(`${CASES}files.json`),
  )
) {
  it(file, async () => {
    const { status, stdout, stderr } = await knob(["replay", CASES + file, "--json", ...args]);
    if (refusal) {
      assert.deepEqual([status, stdout], [2, ""]);
      assert.match(stderr.replace(file, ""), new RegExp(refusal));
    } else assert.deepEqual([status, letters(jsonLines(stdout))], [0, events], stderr);
    if (lapse) {
      assert.deepEqual(
        new Set(jsonLines(stdout).slice(1).map((one) => one.lapse)),
        new Set([lapse]),
      );
    }
  });
}

it("the remedy that each refusal names gives the right events", async () => {
  const remedies = {
    "small-swing.csv": "--threshold 0.025",
    "excel-rounded.csv": "--time none --samplerate 500",
    "owon-vds-desc.csv": "--time none --samplerate 500",
    "headerless-volts.csv": "--samplerate 500",
  };
  await Promise.all(
    Object.entries(remedies).map(async ([name, remedy]) => {
      const replay = (...flags) => knob(["replay", `${CASES}files/${name}`, "--json", ...flags]);
      const { stderr } = await replay();
      for (const flag of remedy.match(/--\w+|none|0\.025/g)) {
        assert.ok(stderr.includes(flag), stderr);
      }
      assert.equal(letters(jsonLines((await replay(...remedy.split(" "))).stdout)), "RRRLL", name);
    }),
  );
});
