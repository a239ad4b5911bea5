// Builds the files that users get, and tests them on the emulated arm64 board.
import { causeOf } from "../../../src/errors.ts";
import { VERSION } from "../../../src/version.ts";
import { buildEarlierPackage } from "../../../tools/earlier.ts";
import { ROOT, run } from "../../../tools/script.ts";
import { BenchFault } from "../../runner/checker.ts";
import type { Result } from "../../runner/report.ts";
import { isWanted } from "../../runner/suite.ts";
import { composeTests } from "./compose_cases.ts";
import { Board } from "./machine.ts";
import { PACKAGE_TESTS } from "./package_cases.ts";
import { SETUP_TESTS } from "./setup_cases.ts";
import { POWER_TEST, STATUS_TESTS } from "./status_cases.ts";

const HERE = `${ROOT}hil/benches/board`;

/** Makes the disk `files` in `work`, with everything that is to be tested. */
async function buildFiles(system: string, work: string): Promise<void> {
  const folder = `${work}/content`;
  const task = (name: string, output: string, ...flags: string[]) =>
    run(
      Deno.execPath(),
      ...["task", "--quiet", "--config", `${ROOT}deno.json`, name, "--target", "aarch64"],
      ...["--output", `${folder}/${output}`, ...flags],
    );
  await Deno.mkdir(folder);
  await run("cp", "-r", `${ROOT}deploy`, folder);
  await run("bash", `${HERE}/image.sh`, system, `${folder}/image.tar`);
  await task("deb", "first.deb");
  await task("deb", "second.deb", "--package-version", `${VERSION}+1`);
  for (const version of ["0.1", "0.2"] as const) {
    await buildEarlierPackage(version, "aarch64", `${folder}/${version}.deb`);
  }
  await task("compile", "rotary-knob", "--offline");
  await run("/sbin/mke2fs", "-q", "-t", "ext4", "-d", folder, `${work}/files`, "600M");
}

export async function* runBoard({ only = "" }: { only?: string }): AsyncGenerator<Result> {
  const all = [...PACKAGE_TESTS, ...SETUP_TESTS, ...composeTests(), ...STATUS_TESTS, POWER_TEST];
  const tests = all.filter(({ name }) => isWanted(name, only));
  if (tests.length === 0) return;
  const system = (await run("bash", `${HERE}/setup.sh`)).trim();
  await using cleanUp = new AsyncDisposableStack();
  const work = await Deno.makeTempDir({ prefix: "rotary-knob-board-" });
  cleanUp.defer(() => Deno.remove(work, { recursive: true }));
  await buildFiles(system, work);

  const board = cleanUp.use(new Board());
  for (const test of [{ name: "the board boots", run: () => board.boot(system, work) }, ...tests]) {
    const started = performance.now();
    const error = await test.run(board).then(() => undefined, (error) => error);
    const status = !error ? "passed" : error instanceof BenchFault ? "bench fault" : "failed";
    const seconds = (performance.now() - started) / 1000;
    yield { name: test.name, status, note: error ? causeOf(error) : "", seconds, lateUs: 0 };
    if (status !== "bench fault") continue;
    console.error(board.console);
    return;
  }
}
