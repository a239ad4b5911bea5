// `deno task mutate FILE...`: Stryker breaks the files in many small ways, and this lists each break
// that no test noticed.
import { parseArgs } from "node:util";
import { inTempFolder, ROOT } from "../../tools/script.ts";
import { nearestTests } from "./nearest_tests.ts";

const STRYKER = "@stryker-mutator/core@9.0.1";
const USAGE = "Usage: deno task mutate FILE[:FIRST-LAST]... [--tests FILE,FILE]";

interface Mutant {
  readonly status: string;
  readonly replacement: string;
  readonly location: Record<"start" | "end", { line: number; column: number }>;
}

interface MutatedFile {
  readonly source: string;
  readonly mutants: Mutant[];
}

const { positionals, values } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: { tests: { type: "string" }, help: { type: "boolean" } },
});
if (positionals.length === 0) exitWith(USAGE);

for (const [file, ranges] of Map.groupBy(positionals, (word) => word.split(":")[0]!)) {
  if (!await Deno.stat(ROOT + file).catch(() => false)) exitWith(`There is no file ${file}`);
  const tests = values.tests?.split(",") ?? nearestTests(file);
  if (tests.length === 0) exitWith(`No quick test imports ${file}. Write one, or give --tests`);
  console.log(`Mutating ${file}, against ${tests.join(", ")}`);
  await inTempFolder(async (folder) =>
    printResult(file, await mutate(file, ranges, tests, folder))
  );
}

async function mutate(
  file: string,
  ranges: string[],
  tests: string[],
  folder: string,
): Promise<MutatedFile> {
  const config = {
    mutate: ranges,
    testRunner: "command",
    commandRunner: {
      // With `exec`, a mutant that never ends is stopped at the timeout, and not only its shell.
      command: `exec '${Deno.execPath()}' test -A --no-check --fail-fast ${tests.join(" ")}`,
    },
    // Stryker works on a copy of the project, so the checkout can be edited meanwhile.
    tempDirName: `${folder}/copy`,
    ignorePatterns: ["dist", "hil-results"],
    disableTypeChecks: false,
    concurrency: navigator.hardwareConcurrency,
    // A timeout counts as a noticed break, so a busy machine must not cause one.
    timeoutMS: 20_000,
    timeoutFactor: 4,
    reporters: ["json", "progress-append-only"],
    jsonReporter: { fileName: `${folder}/report.json` },
    logLevel: "warn",
  };
  await Deno.writeTextFile(`${folder}/stryker.json`, JSON.stringify(config));
  const args = ["--yes", `--package=${STRYKER}`, "stryker", "run", `${folder}/stryker.json`];
  const { success } = await new Deno.Command("npx", { args, cwd: ROOT }).spawn().status;
  if (!success) throw new Error(`Stryker failed on ${file}`);
  return JSON.parse(await Deno.readTextFile(`${folder}/report.json`)).files[file];
}

function printResult(file: string, { source, mutants }: MutatedFile): void {
  const lines = source.split("\n");
  const survivors = mutants.filter(({ status }) => status === "Survived")
    .sort((a, b) => a.location.start.line - b.location.start.line);
  for (const { location: { start, end }, replacement } of survivors) {
    const lastColumn = end.line === start.line ? end.column - 1 : undefined;
    const original = lines[start.line - 1]!.slice(start.column - 1, lastColumn);
    console.log(`${file}:${start.line}  ${original}  =>  ${replacement.replace(/\s+/g, " ")}`);
  }
  const killed = mutants.length - survivors.length;
  const timeouts = mutants.filter(({ status }) => status === "Timeout").length;
  const percent = (100 * killed / mutants.length).toFixed(1);
  console.log(
    `${file}: ${killed} of ${mutants.length} killed (${percent}%), ${timeouts} by timeout`,
  );
}

function exitWith(message: string): never {
  console.error(message);
  Deno.exit(2);
}
