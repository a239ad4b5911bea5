// Runs tests on a bench.
import { US } from "../../src/core/edge.ts";
import { causeOf } from "../../src/errors.ts";
import { toVcd } from "../../tools/vcd.ts";
import type { Bench } from "./bench_file.ts";
import type { Driver } from "./driver.ts";
import type { Result } from "./report.ts";
import { BenchFault } from "./checker.ts";
import { Session, type Test } from "./session.ts";
import { WIRING } from "./wiring_check.ts";

export function isWanted(name: string, only: string): boolean {
  return only.split("|").some((part) => name.includes(part));
}

async function runTest(test: Test, bench: Bench, driver: Driver): Promise<Result> {
  const session = new Session(bench, driver);
  const started = performance.now();
  let outcome: Pick<Result, "status" | "note" | "vcd">;
  try {
    await using _ = session.cleanUp;
    await session.rest();
    outcome = { status: "passed", note: await test.run(session) ?? "" };
  } catch (error) {
    outcome = {
      status: error instanceof BenchFault ? "bench fault" : "failed",
      note: causeOf(error),
      vcd: session.played && toVcd(session.played.driven, `Synthetic, as driven for: ${test.name}`),
    };
  }
  const seconds = (performance.now() - started) / 1000;
  return { name: test.name, seconds, lateUs: Math.round(session.late / US), ...outcome };
}

/** Runs the wiring check and then the tests. If the wiring check fails, the tests are skipped. */
export async function* runSuite(
  tests: readonly Test[],
  bench: Bench,
  driver: Driver,
): AsyncGenerator<Result> {
  const wiring = await runTest(WIRING, bench, driver);
  yield wiring;
  for (const test of tests) {
    yield wiring.status === "passed" ? await runTest(test, bench, driver) : {
      name: test.name,
      status: "skipped",
      note: "the wiring check failed",
      seconds: 0,
      lateUs: 0,
    };
  }
}
