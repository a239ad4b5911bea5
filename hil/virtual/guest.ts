// The guest's job: every test, on one version of libgpiod.
import { Driver } from "../driver.ts";
import type { Scenario } from "../scenario.ts";
import { type Test, testOf } from "../session.ts";
import { COMMON, isWanted, runSuite } from "../suite.ts";
import { setUpBench } from "./chips.ts";
import { report } from "./console.ts";
import { addSecondHost } from "./system.ts";
import { DEVICE_TESTS, UNPLUG } from "./tests/device.ts";
import { NETWORK_TESTS } from "./tests/network.ts";
import { PROCESS_TESTS } from "./tests/process.ts";
import { soak } from "./tests/soak.ts";
import { SUITE_TESTS } from "./tests/suite.ts";
import { TOOL_TESTS } from "./tests/tools.ts";

export interface Job {
  readonly scenarios: Scenario[];
  readonly only: string;
  readonly soak: boolean;
}

const job: Job = JSON.parse(await Deno.readTextFile("/job.json"));
const tests: Test[] = job.soak ? [soak(Number(Deno.args[0]))] : [
  ...COMMON,
  ...job.scenarios.map(testOf),
  ...DEVICE_TESTS,
  ...PROCESS_TESTS,
  ...NETWORK_TESTS,
  ...TOOL_TESTS,
  ...SUITE_TESTS,
  UNPLUG,
];

const bench = setUpBench(Number(Deno.args[0]));
await addSecondHost();
await using driver = await Driver.open(bench.driver);
const wanted = tests.filter(({ name }) => isWanted(name, job.only));
for await (const result of runSuite(wanted, bench, driver)) report(result);
