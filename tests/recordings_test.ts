import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { errorsIn, readRecordings } from "../scripts/bench/recorded.ts";
import { errorsOfEach, statedRow } from "./core/accuracy.ts";
import { needsRecordings, RECORDINGS, rows } from "./recordings.ts";
import { edgesIn, eventsOf, jsonLines, knob, letters } from "./support.ts";

async function replayed({ file, args }) {
  const { status, stdout, stderr } = await knob([
    "replay",
    "--json",
    `${RECORDINGS}/${file}`,
    ...args,
  ]);
  assert.equal(status, 0, stderr);
  return jsonLines(stdout);
}

/** The count keeps a test from passing on an empty or shortened list. */
function rowsWith(key, count) {
  const found = rows.filter((row) => key in row);
  assert.equal(found.length, count, `rows with "${key}"`);
  return found;
}

it("the healthy knob is exact, and the same in every format", needsRecordings, async () => {
  const healthy = rowsWith("runs", 4);
  const [first, ...others] = await Promise.all(healthy.map(replayed));
  assert.equal(letters(first), healthy[0].runs.map(([event, n]) => event.repeat(n)).join(""));
  for (const other of others) assert.deepEqual(other, first);
});

describe("the recorded knobs have the errors that the manual states", needsRecordings, () => {
  const ROWS = {
    "A healthy knob on an oscilloscope": ["Healthy knob", [1]],
    "A KY-040": ["KY-040", [1]],
    "A worn knob": ["Worn knob", [1]],
    "The same, at eight other speeds": ["Worn knob", [0.5, 0.6, 0.7, 0.85, 1.2, 1.4, 1.7, 2]],
  };
  for (const [name, [knob, stretches]] of Object.entries(ROWS)) {
    it(name, async () => {
      const recordings = (await readRecordings()).filter((one) => one.knob === knob);
      const waveforms = recordings.flatMap(({ edges, edgesPerDetent, labels }) =>
        stretches.map((stretch) => ({
          edges: edges.map((edge) => ({ ...edge, time: Math.round(edge.time * stretch) })),
          edgesPerDetent,
          errorsIn: (events) => errorsIn(events.map(({ event }) => event), labels),
        }))
      );
      assert.deepEqual(errorsOfEach([waveforms]), statedRow(name).slice(1));
    });
  }
});

it("the KY-040 is exact, and doctor finds that it rests at 11", needsRecordings, async () => {
  const path = `${RECORDINGS}/knobs/ky040.vcd`;
  assert.match(letters(eventsOf(await edgesIn(path))), /^R{20}L{14}R{15}CC$/);
  for (const flags of [[], ["--detents", "49"]]) {
    const { settings, problems } = JSON.parse(
      (await knob(["doctor", "--json", path, ...flags])).stdout,
    );
    assert.deepEqual([settings, problems], [["RENC_EDGES_PER_DETENT=4"], []]);
  }
});

it("doctor finds that the KY-040's + wire is off, and no wear", needsRecordings, async () => {
  const { stdout } = await knob(["doctor", `${RECORDINGS}/knobs/ky040-supply-off.vcd`]);
  assert.match(stdout, /Drop-outs +none\nProblem: .*\+ wire is off[^\n]*\n$/);
});

it("the switches have at most 4 errors", needsRecordings, async (t) => {
  let errors = 0;
  for (const { file, clicks } of rowsWith("clicks", 139)) {
    errors += Math.abs(eventsOf(await edgesIn(`${RECORDINGS}/${file}`)).length - clicks);
  }
  t.diagnostic(`${errors} errors`);
  assert.ok(errors <= 4, `${errors} errors`);
});

it("sigrok's quadrature is exact", needsRecordings, async () => {
  for (const row of rowsWith("final_value", 3)) {
    const events = await replayed(row);
    assert.equal(events.at(-1).value, row.final_value, row.file);
    if (row.turns) assert.equal(events.length, row.turns, row.file);
  }
});

it("other tools' exports open", needsRecordings, async () => {
  const exports = {
    "saleae-logic2.csv": { clk: "Channel 0", dt: "3" },
    "saleae-logic2-iso8601.csv": {},
    "sigrok-jtag.vcd": { clk: "TMS", dt: "TCK", sw: "ASEBRK" },
    "pig2vcd.vcd": { pins: [7, 8] },
    "rigol-increment.csv": { clk: "CH1", dt: "CH2" },
    "rigol-time-column.csv": {},
  };
  for (const [file, options] of Object.entries(exports)) {
    assert.ok((await edgesIn(`${RECORDINGS}/formats/${file}`, options)).length > 3, file);
  }
  const noRate = `${RECORDINGS}/sigrok/graycode-ramp-no-samplerate.sr`;
  await assert.rejects(edgesIn(noRate), /no sample rate.*--samplerate/);
  assert.ok((await edgesIn(noRate, { samplerate: 1e3, clk: "0", dt: "1" })).length > 100);
});

it("doctor finds the edges per detent, or says that it cannot", needsRecordings, async () => {
  async function found(name) {
    const { stdout } = await knob(["doctor", "--json", `${RECORDINGS}/knobs/${name}.vcd`]);
    return JSON.parse(stdout).edgesPerDetent;
  }
  assert.equal(await found("scope-knob"), 4);
  for (const run of [1, 2, 5, 6]) assert.equal(await found(`worn-knob-${run}`), 2);
  for (const run of [3, 4, 7, 8]) assert.ok([2, null].includes(await found(`worn-knob-${run}`)));
});

it("doctor's debounce time mends the rocker switch", needsRecordings, async () => {
  const path = `${RECORDINGS}/buttons/bouncy-rocker.vcd`;
  const { stdout } = await knob(["doctor", path]);
  assert.match(stdout, /Bounce +up to .* on the button/);
  const buttonDebounceMs = Number(stdout.match(/RENC_BUTTON_DEBOUNCE_MS=(\d+)/)[1]);
  assert.equal(eventsOf(await edgesIn(path), { buttonDebounceMs }).length, 55);
});
