// Small synthetic waveforms, each of a kind of knob or movement that has made decoders miscount.
import assert from "node:assert/strict";
import { it } from "node:test";
import { errors } from "../../tools/miscounts.ts";
import { CASES, jsonLines, knob, letters } from "../support.ts";

for (const row of JSON.parse(Deno.readTextFileSync(`${CASES}knobs.json`))) {
  it(`${row.file}: ${row.what}`, async () => {
    const path = CASES + row.file;
    let env = {};
    if (row.after_doctor) {
      const { stdout } = await knob(["doctor", path, "--json", "--detents", `${row.moves.length}`]);
      env = Object.fromEntries(JSON.parse(stdout).settings.map((line) => line.split("=")));
    }
    const events = jsonLines((await knob(["replay", path, "--json", ...row.args], env)).stdout);
    row.moves.forEach(([from, pattern], i) => {
      const to = row.moves[i + 1]?.[0] ?? Infinity;
      const move = events.filter(({ time }) => time >= from && time < to);
      assert.match(letters(move), new RegExp(`^(${pattern})$`), `the move at ${from} s`);
    });
  });
}

it("doctor names a loose supply wire, and advises no other pins", async () => {
  const { stdout } = await knob(["doctor", `${CASES}knobs/loose-supply-wire.vcd`]);
  assert.match(stdout, /Problem: CLK, DT and SW move as one/);
  assert.doesNotMatch(stdout, /RENC_/);
});

/** The file, its edges per detent, its turns, and the errors that are left with no setting. */
const SCRATCHY = [
  ["scratchy-clk.vcd", "4", "R".repeat(20) + "L".repeat(20), 2],
  ["scratchy-clk-half-step.vcd", "2", "R".repeat(20) + "L".repeat(20), 0],
  ["scratchy-clk-short.vcd", "4", "R".repeat(10), 0],
];
for (const [file, edges, turns, left] of SCRATCHY) {
  it(`${file} is exact with --contacts worn, and has ${left} errors without`, async () => {
    const replay = ["replay", `${CASES}knobs/${file}`, "--json", "--edges-per-detent", edges];
    const [auto, worn] = await Promise.all([knob(replay), knob([...replay, "--contacts", "worn"])]);
    assert.equal(letters(jsonLines(worn.stdout)), turns);
    assert.equal(errors(jsonLines(auto.stdout), [...turns].map((event) => ({ event }))), left);
  });
}
