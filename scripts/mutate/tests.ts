// Runs tests in the changed copy of the project, which is the working directory.
import { createHash } from "node:crypto";
import { inTempFolder } from "../../tools/script.ts";

const CACHE = `${Deno.env.get("HOME")}/.cache/rotary-knob/mutate`;
const WHOLE_FILE_MS = 600_000;
/** Tests that are quicker than this cost less than starting Deno, so they are run as one. */
const QUICK_MS = 150;

type Outcome = "passed" | "failed" | "timed out";

export interface Test {
  readonly file: string;
  readonly names: readonly string[];
  readonly ms: number;
  readonly isQuick: boolean;
  /** The ids of the mutants whose code it runs. */
  readonly reaches: readonly string[];
}

export function hashOf(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

/** Runs the file once, unless the cache knows it for these mutants. */
export async function testsIn(file: string, mutantsHash: string): Promise<Test[]> {
  const cached = `${CACHE}/${hashOf(mutantsHash + file + Deno.readTextFileSync(file))}`;
  const known = await Deno.readTextFile(cached).catch(() => {});
  if (known) return JSON.parse(known);

  console.error(`Finding what ${file} reaches`);
  const tests: Test[] = [];
  await inTempFolder(async (folder) => {
    const env = { MUTANT_LOG: `${folder}/log` };
    Deno.writeTextFileSync(env.MUTANT_LOG, "");
    const args = ["--preload=./scripts/mutate/preload.ts", file];
    const outcome = await outcomeOf(args, env, WHOLE_FILE_MS);
    if (outcome !== "passed") console.error(`${file} ${outcome} with no mutant`);
    const reached = new Set<string>();
    for (const line of Deno.readTextFileSync(env.MUTANT_LOG).split("\n")) {
      if (!line.startsWith("{")) reached.add(line);
      else {
        tests.push({ file, ...JSON.parse(line), reaches: [...reached] });
        reached.clear();
      }
    }
  });
  const groups = Map.groupBy(tests, (test) => test.ms < QUICK_MS || test).values();
  const merged = [...groups].map((group) => ({
    file,
    names: group.flatMap(({ names }) => names),
    ms: group.reduce((sum, { ms }) => sum + ms, 0),
    isQuick: group[0]!.ms < QUICK_MS,
    reaches: [...new Set(group.flatMap(({ reaches }) => reaches))],
  }));
  Deno.mkdirSync(CACHE, { recursive: true });
  Deno.writeTextFileSync(cached, JSON.stringify(merged));
  return merged;
}

/**
 * Says how the test noticed the mutant, if it did.
 *
 * A test that waits in vain is stopped early. A busy machine could cause that too, or a failure.
 * So either counts only if the test then passes without the mutant, in half of the time allowed.
 */
export async function notices(test: Test, mutant: string): Promise<Outcome | undefined> {
  const { file, names, ms } = test;
  const patterns = names.map((name) => name.replace(/[\\.+*?()|[\]{}^$]/g, "\\$&"));
  const only = ["--fail-fast", `--filter=/^(${patterns.join("|")})$/`, file];
  const usualLimit = 2 * ms + 4000;
  for (const limit of [usualLimit, 3 * usualLimit]) {
    const outcome = await outcomeOf(only, { MUTANT: mutant }, limit);
    if (outcome === "passed") return;
    if (await outcomeOf(only, {}, limit / 2) === "passed") return outcome;
  }
  console.error(`Not counted, because it also fails with no mutant: ${names[0]}`);
}

async function outcomeOf(
  args: string[],
  env: Record<string, string>,
  ms: number,
): Promise<Outcome> {
  // A test that is stopped cannot remove its files. Some tests run a program as another user.
  const TMPDIR = Deno.makeTempDirSync();
  Deno.chmodSync(TMPDIR, 0o777);
  // `timeout` makes a process group, so it also ends the daemons that the test has started.
  const { success, signal } = await new Deno.Command("timeout", {
    args: ["-sKILL", `${ms / 1000}`, Deno.execPath(), "test", "-A", "--no-check", ...args],
    env: { ...env, TMPDIR },
    stdout: "null",
    stderr: "null",
  }).output();
  await Deno.remove(TMPDIR, { recursive: true }).catch(() => {});
  return success ? "passed" : signal ? "timed out" : "failed";
}
