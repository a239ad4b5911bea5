// Runs the suite in two guests at once, one for each version of libgpiod.
import { readRecipes } from "../../../tools/recipes.ts";
import { bundle } from "../../../tools/script.ts";
import type { Result } from "../../runner/report.ts";
import type { Scenario } from "../../runner/scenario.ts";
import type { Job } from "./guest.ts";
import { Guest } from "./machine.ts";

export async function* runVirtual(
  scenarios: Scenario[],
  { daemon, only = "", soak = false }: { daemon?: string; only?: string; soak?: boolean },
): AsyncGenerator<Result> {
  using guest = new Guest();
  await guest.prepare("hil/benches/virtual/guest.ts", daemon);
  await bundle("hil/main.ts", `${guest.root}/suite/hil.js`);
  // With its libraries MPD is 200 MB, so the soak goes without it.
  for (const program of soak ? [] : ["/usr/bin/mpd", "/usr/bin/mpc"]) {
    await Deno.copyFile(program, guest.root + program);
  }
  const job: Job = { scenarios, recipes: readRecipes(), only, soak };
  await Deno.writeTextFile(`${guest.root}/job.json`, JSON.stringify(job));

  async function* on(version: string): AsyncGenerator<Result> {
    const name = `libgpiod ${version}`;
    try {
      for await (const result of guest.boot<Result>(version)) {
        yield { ...result, name: `${name}: ${result.name}` };
      }
    } catch (error) {
      console.error(error);
      yield { name, status: "bench fault", note: "the guest failed", seconds: 0, lateUs: 0 };
    }
  }
  const second = Array.fromAsync(on("1"));
  yield* on("2");
  yield* await second;
}
