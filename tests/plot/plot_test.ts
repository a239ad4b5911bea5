import assert from "node:assert/strict";
import { it } from "node:test";
import { createPipeline, pass } from "../../src/core/pipeline.ts";
import { Capture } from "../../src/plot/capture.ts";
import { Trace } from "../../src/plot/trace.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { CORPUS, knob, tempFile } from "../support.ts";

const FILE = `${CORPUS}recorded-bounce.vcd`;

async function plot(file, ...args) {
  const output = tempFile();
  const { status, stderr } = await knob(["replay", file, "--plot", output, ...args]);
  assert.equal(status, 0, stderr);
  return Deno.readTextFileSync(output);
}

it("a plot has raw and cleaned lines, events and position", async () => {
  const svg = await plot(FILE);
  for (
    const label of ["CLK raw", "DT cleaned", "SW cleaned", "R events: 6", "C events: 1", "position"]
  ) {
    assert.ok(svg.includes(`>${label}<`), label);
  }
  assert.doesNotMatch(svg, /NaN|Infinity|undefined/);
});

it("--from and --to choose the window", async () => {
  const svg = await plot(FILE, "--from", "1", "--to", "2");
  assert.match(svg, /R events: 0.*L events: 9/s);
  assert.doesNotMatch(svg, />0\.\d+ s</);
});

it("a file's name stays text", async () => {
  const path = `${tempFile()}<script>&\x07`;
  Deno.copyFileSync(FILE, path);
  assert.match(await plot(path), /&#60;script&#62;&#38;\?</);
});

it("a plot does not overwrite its waveform", async () => {
  const path = tempFile(Deno.readFileSync(FILE));
  assert.equal((await knob(["replay", path, "--plot", path])).status, 2);
  assert.deepEqual(Deno.readFileSync(path), Deno.readFileSync(FILE));
});

it("a long trace stays small, and keeps a single pulse", () => {
  const trace = new Trace(0, Infinity);
  const pulses = { 123_456: 9, 234_567: -9 };
  for (let time = 1; time <= 300_000; time++) trace.add(time, pulses[time] ?? time % 2);
  const points = trace.points(300_000);
  assert.ok(points.length <= 6004);
  assert.deepEqual(Object.fromEntries(points.filter(([, value]) => value ** 2 > 1)), pulses);
});

it("the cleaned button starts at its first level, and has no bounce", () => {
  const batch = { edges: sketch("10s 1S 1s 50S", { start: "001" }), now: 1e9 };
  const capture = new Capture({}, -1, Infinity);
  capture.add(batch, pass(createPipeline({}), batch));
  assert.deepEqual(capture.cleaned[2].points(1e9), [[0, 1], [12e6, 0], [62e6, 1]]);
});
