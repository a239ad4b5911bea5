// Runs the suite on the boards that a bench file describes.
import type { Warn } from "../../../src/errors.ts";
import { COMMON } from "../../cases/common.ts";
import { readBench } from "../../runner/bench_file.ts";
import { Driver } from "../../runner/driver.ts";
import type { Result } from "../../runner/report.ts";
import type { Scenario } from "../../runner/scenario.ts";
import { testOf } from "../../runner/session.ts";
import { isWanted, runSuite } from "../../runner/suite.ts";

export async function* runReal(
  file: string,
  scenarios: Scenario[],
  { daemon, only = "" }: { daemon?: string; only?: string },
  warn: Warn,
): AsyncGenerator<Result> {
  const { driver: outputs, device } = await readBench(file, warn);
  const bench = { driver: outputs, device: { ...device, ...daemon && { command: [daemon] } } };
  const tests = [...COMMON, ...scenarios.map(testOf)].filter(({ name }) => isWanted(name, only));
  await using driver = await Driver.open(outputs);
  yield* runSuite(tests, bench, driver);
}
