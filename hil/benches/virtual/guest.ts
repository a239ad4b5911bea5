// The guest's job: every test, on one version of libgpiod.
import type { Recipes } from "../../../tools/recipes.ts";
import { Driver } from "../../runner/driver.ts";
import type { Scenario } from "../../runner/scenario.ts";
import { type Test, testOf } from "../../runner/session.ts";
import { COMMON } from "../../cases/common.ts";
import { isWanted, runSuite } from "../../runner/suite.ts";
import { setUpBench } from "./chips.ts";
import { report } from "./console.ts";
import { addSecondHost } from "./system.ts";
import { DEVICE_TESTS, UNPLUG } from "./cases/device.ts";
import { KNOB_TESTS } from "./cases/knobs.ts";
import { outputTests } from "./cases/outputs.ts";
import { panelTests } from "./cases/panel.ts";
import { volumeTests } from "./cases/volume.ts";
import { NETWORK_TESTS } from "./cases/network.ts";
import { SURROUNDINGS_TESTS } from "./cases/surroundings.ts";
import { soak } from "./cases/soak.ts";
import { SETUP_BUTTON } from "./cases/setup_button.ts";
import { SELF_TESTS } from "./cases/self_test.ts";
import { commandTests } from "./cases/commands.ts";

export interface Job {
  readonly scenarios: Scenario[];
  readonly recipes: Recipes;
  readonly only: string;
  readonly soak: boolean;
}

const job: Job = JSON.parse(await Deno.readTextFile("/job.json"));
const tests: Test[] = job.soak ? [soak(Number(Deno.args[0]))] : [
  ...COMMON,
  ...job.scenarios.map(testOf),
  ...DEVICE_TESTS,
  ...SURROUNDINGS_TESTS,
  ...KNOB_TESTS,
  ...outputTests(job.recipes),
  ...volumeTests(job.recipes),
  ...panelTests(job.recipes),
  ...NETWORK_TESTS,
  ...commandTests(job.recipes),
  SETUP_BUTTON,
  ...SELF_TESTS,
  UNPLUG,
];

const bench = setUpBench(Number(Deno.args[0]));
await addSecondHost();
await using driver = await Driver.open(bench.driver);
const wanted = tests.filter(({ name }) => isWanted(name, job.only));
for await (const result of runSuite(wanted, bench, driver)) report(result);
