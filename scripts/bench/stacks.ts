// Measures the daemon and its alternatives, all in one guest. This is the host's side.
import { InputError, quote } from "../../src/errors.ts";
import { Guest } from "../../hil/benches/virtual/machine.ts";
import { bundle, inTempFolder, ROOT, run } from "../../tools/script.ts";
import { checkOut } from "../../tools/earlier.ts";
import { readRecordings } from "./recorded.ts";
import { type Job, stacksFor } from "./stack_list.ts";
import { printTable, type Sample } from "./table.ts";

export async function benchStacks(job: Job, against?: string): Promise<void> {
  if (stacksFor(job, against !== undefined).length === 0) {
    throw new InputError(`no column's name contains ${quote(job.stack!)}`);
  }
  using guest = new Guest();
  await guest.prepare("scripts/bench/stacks_guest.ts");
  const withoutMqtt = "--external=./mqtt_library.ts";
  await bundle("scripts/bench/profiled.ts", `${guest.root}/suite/profiled/service.js`, withoutMqtt);
  if (against) {
    await inTempFolder(async (source) => {
      await checkOut(against, source);
      // Use that commit's own script, because the way to bundle changes between commits.
      const script =
        `await (await import("${source}/tools/script.ts")).bundleProgram(Deno.args[0])`;
      await run(Deno.execPath(), "eval", script, `${guest.root}/suite/earlier`);
    });
  }
  await run("bash", `${ROOT}scripts/bench/rivals.sh`, guest.root);
  await Deno.writeTextFile(`${guest.root}/recordings.json`, JSON.stringify(await readRecordings()));
  await Deno.copyFile(`${ROOT}deploy/debian/defaults`, `${guest.root}/settings`);
  await Deno.writeTextFile(`${guest.root}/job.json`, JSON.stringify(job));
  printTable(await Array.fromAsync(guest.boot<[string, Sample]>("stacks")));
}
