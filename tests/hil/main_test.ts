// What `deno task hil` says of its input, before it touches a bench.
import assert from "node:assert/strict";
import { it } from "node:test";
import { readBench } from "../../hil/runner/bench_file.ts";
import { Process } from "../../tools/process.ts";
import { readScenarios } from "../../hil/runner/scenario.ts";
import { CORPUS, ROOT, tempFile } from "../support.ts";

const ONE_PI = `${ROOT}hil/benches/one-pi.json`;

function benchWith(driver, device) {
  const bench = JSON.parse(Deno.readTextFileSync(ONE_PI));
  Object.assign(bench.driver, driver);
  Object.assign(bench.device, device);
  return tempFile(JSON.stringify(bench));
}

async function refuses(args, pattern) {
  await using hil = new Process([Deno.execPath(), "run", "-A", `${ROOT}hil/main.ts`, ...args]);
  assert.equal(await hil.ended(), 2, hil.stderr);
  assert.match(hil.stderr, pattern);
}

it("the example benches and the corpus load without a warning", async () => {
  for (const name of ["one-pi", "two-pis"]) {
    const { device } = await readBench(`${ROOT}hil/benches/${name}.json`, assert.fail);
    assert.deepEqual(device.pins, [17, 27, 22]);
  }
  assert.ok((await readScenarios(`${CORPUS}expected.json`, assert.fail)).length > 0);
});

it("a bad bench is explained", async () => {
  const cases = [
    [benchWith({ pins: [5, 5, 6] }), /driver.pins/],
    [benchWith({ libgpiod: 2 }), /driver.libgpiod/],
    [benchWith({}, { env: "A=1" }), /device.env/],
    [benchWith({}, { ssh: ["pi@device"] }), /device.replyTo/],
  ];
  for (const [file, pattern] of cases) await assert.rejects(readBench(file, assert.fail), pattern);
});

it("the driver's chip may be a number", async () => {
  assert.equal((await readBench(benchWith({ chip: 0 }), assert.fail)).driver.chip, "0");
});

it("a misspelt key is named", async () => {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  await readBench(benchWith({}, { shh: ["pi@device"] }), warn);
  const rows = [{ file: `${CORPUS}rocking.vcd`, events: "R L", arg: [] }];
  await readScenarios(tempFile(JSON.stringify(rows)), warn);
  assert.match(warnings.join("\n"), /^.*device has .*"shh".*\n.*scenario 1 has .*"arg".*$/);
});

it("text from a broken file stays text, on one line", () =>
  refuses(["--bench", tempFile("\x1b[2J\n{}")], /^hil: [ -~]* not valid JSON\n$/));

it("a soak is refused on a real bench", () =>
  refuses(["--bench", ONE_PI, "--soak"], /^hil: --soak .* virtual bench/));

it("a folder that cannot take the results is refused before the run", () =>
  refuses(["--bench", ONE_PI, "--out", `${tempFile("")}/results`], /^hil: cannot write .*\n$/));
