// The daemon beside the original's stack and the floor, all in one guest.
import { Guest } from "../../hil/benches/virtual/machine.ts";
import { ROOT, run } from "../../tools/script.ts";
import { printTable, type Sample } from "./table.ts";

export async function benchStacks(runs: number): Promise<void> {
  using guest = new Guest();
  await guest.prepare("scripts/bench/stacks_guest.ts");
  await run("bash", `${ROOT}scripts/bench/rivals.sh`, guest.root);
  printTable(await Array.fromAsync(guest.boot<[string, Sample]>(`${runs}`)));
}
