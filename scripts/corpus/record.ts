// Runs in the guest. Plays each waveform, and reports the file that `record` wrote for it.
import { Driver } from "../../hil/runner/driver.ts";
import { sleep } from "../../tools/process.ts";
import type { Scenario } from "../../hil/runner/scenario.ts";
import { Session } from "../../hil/runner/session.ts";
import { setUpBench } from "../../hil/benches/virtual/chips.ts";
import { report } from "../../hil/benches/virtual/console.ts";

const scenarios: Scenario[] = JSON.parse(await Deno.readTextFile("/job.json"));
const bench = setUpBench(Number(Deno.args[0]));
await using driver = await Driver.open(bench.driver);
const session = new Session(bench, driver);
for (const { name, edges } of scenarios) {
  const recorder = session.knob(["record", "-"]);
  await recorder.printed(/^#0$/m);
  await session.play(edges);
  await sleep(100);
  await session.stop(recorder);
  report({ name, vcd: recorder.stdout });
}
