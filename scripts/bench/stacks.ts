// The daemon beside the original's stack, gpiozero and the floor, all in one guest.
import { Guest } from "../../hil/benches/virtual/machine.ts";
import { inTempFolder, ROOT, run } from "../../tools/script.ts";
import { checkOut } from "../../tools/earlier.ts";
import { readRecordings } from "./recorded.ts";
import { printTable, type Sample } from "./table.ts";

export async function benchStacks(runs: number, against?: string): Promise<void> {
  using guest = new Guest();
  await guest.prepare("scripts/bench/stacks_guest.ts");
  if (against) {
    await inTempFolder(async (source) => {
      await checkOut(against, source);
      // Each commit knows best how it is bundled.
      const script =
        `await (await import("${source}/tools/script.ts")).bundleProgram(Deno.args[0])`;
      await run(Deno.execPath(), "eval", script, `${guest.root}/suite/earlier`);
    });
  }
  await run("bash", `${ROOT}scripts/bench/rivals.sh`, guest.root);
  await Deno.writeTextFile(`${guest.root}/recordings.json`, JSON.stringify(await readRecordings()));
  printTable(await Array.fromAsync(guest.boot<[string, Sample]>(`${runs}`)));
}
