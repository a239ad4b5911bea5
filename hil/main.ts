// `deno task hil` runs the suite on the virtual bench, or on the one that --bench describes.
import { runScript } from "../tools/script.ts";
import { plain } from "../src/cli/terminal.ts";
import { anyText, SWITCH } from "../src/settings/values.ts";
import { InputError } from "../src/errors.ts";
import { conclude, HEADING, prepareFolder, type Result, rowOf } from "./runner/report.ts";
import { readScenarios } from "./runner/scenario.ts";
import { isWanted } from "./runner/suite.ts";
import { runBoard } from "./benches/board/run.ts";
import { runReal } from "./benches/real/run.ts";
import { runVirtual } from "./benches/virtual/host.ts";

const FLAGS = {
  bench: { kind: anyText("FILE"), help: "run on the real boards that this file describes" },
  board: { kind: SWITCH, help: "test the package and the image on an emulated arm64 board" },
  daemon: { kind: anyText("PATH"), help: "the program to test, on the device" },
  scenarios: { kind: anyText("FILE"), help: "more waveforms, listed as in tests/corpus" },
  only: { kind: anyText("A|B"), help: "run only the tests whose name contains A or B" },
  out: { kind: anyText("FOLDER"), default: "hil-results", help: "for junit.xml and waveforms" },
  soak: { kind: SWITCH, help: "play a million edges on the virtual bench, and run no other test" },
} as const;

function warn(message: string): void {
  console.error(`hil: warning: ${plain(message)}`);
}

await runScript("hil", FLAGS, async (options) => {
  if (options.soak && options.bench) {
    throw new InputError("--soak runs only on the virtual bench; leave out --bench");
  }
  if (options.board && (options.bench || options.soak || options.daemon || options.scenarios)) {
    throw new InputError("--board builds what it tests, and takes only --only and --out");
  }
  const scenarios = options.scenarios ? await readScenarios(options.scenarios, warn) : [];
  await prepareFolder(options.out);
  const results: Result[] = [];
  const run = options.board
    ? runBoard(options)
    : options.bench
    ? runReal(options.bench, scenarios, options, warn)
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
