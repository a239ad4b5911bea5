// `deno task mutate PATH...`: breaks the source in many small ways, one at a time, and lists each
// break that no test noticed. The breaks, or mutants, come from Stryker, and are made in a copy of
// the project. A mutant that cannot change any result is called equivalent; count those separately.
//
// For `src/cli`, it first runs `tests/cli` once, to see which tests reach each mutant, also through
// a program that they start. `--tests` names other folders or files. A mutant then gets its quick
// tests and the ten most promising slow ones, so check a doubtful survivor with a higher `--tries`.
// A failure counts only if the same test then passes without the mutant, so a busy machine does not
// raise the score.
import { join } from "node:path";
import { parseArgs } from "node:util";
import { inTempFolder, ROOT, run } from "../../tools/script.ts";
import { hashOf, notices, type Test, testsIn } from "./tests.ts";

const USAGE = "Usage: deno task mutate FOLDER|FILE[:FIRST-LAST]... " +
  "[--sample N] [--seed TEXT] [--tests PATH,PATH] [--tries N]";

interface Mutant {
  readonly id: string;
  readonly fileName: string;
  readonly replacement: string;
  /** Lines and columns count from 0. */
  readonly location: Record<"start" | "end", { line: number; column: number }>;
}

const { positionals, values } = parseArgs({
  args: Deno.args,
  allowPositionals: true,
  options: {
    sample: { type: "string", default: "Infinity" },
    seed: { type: "string", default: "1" },
    tests: { type: "string" },
    tries: { type: "string", default: "10" },
    help: { type: "boolean" },
  },
});
const [sample, tries] = [Number(values.sample), Number(values.tries)];
if (positionals.length === 0 || !(sample >= 1 && tries >= 1)) exitWith(USAGE);

Deno.chdir(ROOT);
const targets = positionals.map((word) => {
  const [path, lines] = word.split(":");
  const [first = 1, last = lines ? first : Infinity] = lines?.split("-").map(Number) ?? [];
  return { word, files: filesIn(path!, ".ts"), first, last };
});
const sources = [...new Set(targets.flatMap(({ files }) => files))].sort();
// The tests of src/outputs/... are in tests/outputs, and so on.
const testPaths = values.tests?.split(",") ??
  sources.map((file) => file.match(/^src(\/\w+)\//)?.[1] ?? "").map((folder) => `tests${folder}`);
const testFiles = new Set(testPaths.flatMap((path) => filesIn(path, "_test.ts")));

// The work is done in a copy, so the checkout can be edited meanwhile.
await inTempFolder(async (copy) => {
  const parts = [...Deno.readDirSync(".")].map(({ name }) => name);
  await run("cp", "-r", ...parts.filter((name) => !/^(\.git|dist|hil-results)$/.test(name)), copy);
  Deno.chmodSync(copy, 0o755);
  Deno.chdir(copy);
  const originals = new Map(sources.map((file) => [file, Deno.readTextFileSync(file).split("\n")]));
  const instrument = ["run", "-A", "--quiet", "--no-config", "scripts/mutate/instrument.ts"];
  const json = await run(Deno.execPath(), ...instrument, ...sources);
  const all: Mutant[] = JSON.parse(json);
  const tests: Test[] = [];
  for (const file of testFiles) tests.push(...await testsIn(file, hashOf(json)));

  for (const { word, files, first, last } of targets) {
    const mutants = all.filter(({ fileName, location: { start, end } }) =>
      files.includes(fileName) && start.line + 1 >= first && end.line + 1 <= last
    );
    const chosen = sampleOf(mutants);
    let killed = 0;
    for (const mutant of chosen) {
      const reaching = tests.filter(({ reaches }) => reaches.includes(mutant.id));
      const tried = bestOf(reaching, all.filter(({ fileName }) => fileName === mutant.fileName));
      const change = describe(mutant, originals.get(mutant.fileName)!);
      const kill = await killOf(mutant, tried);
      if (kill) {
        killed++;
        console.error(`Killed: ${change}  (${kill})`);
      } else console.log(`${change}  (passed ${tried.length} of ${reaching.length} tests)`);
    }
    const percent = (100 * killed / (chosen.length || 1)).toFixed(1);
    console.log(
      `${word}: ${killed} of ${chosen.length} killed (${percent}%); it has ${mutants.length} mutants`,
    );
  }
});

function sampleOf(mutants: Mutant[]): Mutant[] {
  const drawn = mutants.map(({ id }) => hashOf(`${values.seed} ${id}`));
  const lucky = new Set(drawn.toSorted().slice(0, sample));
  return mutants.filter((_, i) => lucky.has(drawn[i]!));
}

/**
 * The tests to try, with the most promising first: one that takes little time, and runs much of the
 * mutant's file that those before it did not. Quick tests are all tried, and slow ones are limited.
 */
function bestOf(reaching: Test[], inFile: Mutant[]): Test[] {
  const weights = new Map(inFile.map(({ id }) => [id, 1]));
  // Starting Deno adds about half a second to any test.
  const worthOf = ({ reaches, ms }: Test) =>
    reaches.reduce((sum, id) => sum + (weights.get(id) ?? 0), 0) / (ms + 500);
  const chosen: Test[] = [];
  for (let left = reaching; left.length > 0;) {
    const best = left.reduce((a, b) => worthOf(b) > worthOf(a) ? b : a);
    chosen.push(best);
    for (const id of best.reaches) weights.set(id, (weights.get(id) ?? 0) / 4);
    const mayBeSlow = chosen.filter(({ isQuick }) => !isQuick).length < tries;
    left = left.filter((test) => test !== best && (test.isQuick || mayBeSlow));
  }
  return chosen;
}

async function killOf({ id }: Mutant, tests: Test[]): Promise<string | undefined> {
  for (const test of tests) {
    const outcome = await notices(test, id);
    if (outcome) return `${test.file} ${outcome}`;
  }
}

function describe({ fileName, location: { start, end }, replacement }: Mutant, lines: string[]) {
  const lastColumn = end.line === start.line ? end.column : undefined;
  const original = lines[start.line]!.slice(start.column, lastColumn);
  return `${fileName}:${start.line + 1}  ${original}  =>  ${replacement.replace(/\s+/g, " ")}`;
}

function filesIn(path: string, ending: string): string[] {
  try {
    if (Deno.statSync(path).isFile) return path.endsWith(ending) ? [path] : [];
  } catch {
    exitWith(`There is no file or folder ${path}`);
  }
  return [...Deno.readDirSync(path)].flatMap(({ name }) => filesIn(join(path, name), ending))
    .sort();
}

function exitWith(message: string): never {
  console.error(message);
  Deno.exit(2);
}
