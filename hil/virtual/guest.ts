// The guest's job: every test, on one version of libgpiod.
import type { Bench } from "../bench_file.ts";
import { Driver } from "../driver.ts";
import type { Scenario } from "../scenario.ts";
import { type Test, testOf } from "../session.ts";
import { COMMON, runSuite } from "../suite.ts";
import { DRIVER_CHIP, plugAll } from "./chips.ts";
import { report } from "./console.ts";
import { addSecondHost } from "./system.ts";
import { DEVICE_TESTS } from "./tests/device.ts";
import { NETWORK_TESTS } from "./tests/network.ts";
import { PROCESS_TESTS, SOAK } from "./tests/process.ts";
import { SUITE_TESTS } from "./tests/suite.ts";
import { TOOL_TESTS } from "./tests/tools.ts";

export interface Job {
  readonly scenarios: Scenario[];
  readonly only: string;
  readonly soak: boolean;
}

const job: Job = JSON.parse(await Deno.readTextFile("/job.json"));
const version = Number(Deno.args[0]);
const folder = `/opt/libgpiod${version}`;
const pins = [17, 27, 22];
const bench: Bench = {
  driver: { pins, chip: DRIVER_CHIP, libgpiod: `${folder}/libgpiod.so.${version + 1}` },
  device: { pins, command: ["/usr/bin/rotary-knob"], env: { LD_LIBRARY_PATH: folder } },
};
const tests: Test[] = job.soak ? [SOAK] : [
  ...COMMON,
  ...job.scenarios.map(testOf),
  ...DEVICE_TESTS,
  ...PROCESS_TESTS,
  ...NETWORK_TESTS,
  ...TOOL_TESTS,
  ...SUITE_TESTS,
];

plugAll();
await addSecondHost();
await using driver = await Driver.open(bench.driver);
const wanted = tests.filter(({ name }) => name.includes(job.only));
for await (const result of runSuite(wanted, bench, driver)) report(result);
