// `deno task hil`: the suite on the virtual bench, or on the one that --bench describes.
import { runScript } from "../scripts/tools.ts";
import { plain } from "../src/cli/terminal.ts";
import { anyText, SWITCH } from "../src/cli/values.ts";
import { InputError } from "../src/errors.ts";
import { readBench } from "./bench_file.ts";
import { Driver } from "./driver.ts";
import { conclude, HEADING, prepareFolder, type Result, rowOf } from "./report.ts";
import { readScenarios, type Scenario } from "./scenario.ts";
import { testOf } from "./session.ts";
import { COMMON, isWanted, runSuite } from "./suite.ts";
import { runVirtual } from "./virtual/host.ts";

const FLAGS = {
  bench: { kind: anyText("FILE"), help: "a real bench, and not the virtual one" },
  daemon: { kind: anyText("PATH"), help: "the program to test, on the device" },
  scenarios: { kind: anyText("FILE"), help: "more waveforms, listed as in tests/corpus" },
  only: { kind: anyText("A|B"), help: "only the tests with one of these in their name" },
  out: { kind: anyText("FOLDER"), default: "hil-results", help: "for junit.xml and waveforms" },
  soak: { kind: SWITCH, help: "a million edges on the virtual bench, and no other test" },
} as const;

function warn(message: string): void {
  console.error(`hil: warning: ${plain(message)}`);
}

async function* runReal(
  file: string,
  scenarios: Scenario[],
  { daemon, only = "" }: { daemon?: string; only?: string },
): AsyncGenerator<Result> {
  const { driver: outputs, device } = await readBench(file, warn);
  const bench = { driver: outputs, device: { ...device, ...daemon && { command: [daemon] } } };
  const tests = [...COMMON, ...scenarios.map(testOf)].filter(({ name }) => isWanted(name, only));
  await using driver = await Driver.open(outputs);
  yield* runSuite(tests, bench, driver);
}

await runScript("hil", FLAGS, async (options) => {
  if (options.soak && options.bench) {
    throw new InputError("--soak runs only on the virtual bench; leave out --bench");
  }
  const scenarios = options.scenarios ? await readScenarios(options.scenarios, warn) : [];
  await prepareFolder(options.out);
  const results: Result[] = [];
  const run = options.bench
    ? runReal(options.bench, scenarios, options)
    : runVirtual(scenarios, options);
  for await (const result of run) {
    if (results.push(result) === 1) console.log(HEADING);
    console.log(rowOf(result));
  }
  if (options.only && !results.some(({ name }) => isWanted(name, options.only!))) {
    throw new InputError(`no test has "${options.only}" in its name`);
  }
  return await conclude(results, options.out);
});
