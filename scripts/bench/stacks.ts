// The daemon beside the original's stack and the floor, all in one guest.
import { Guest } from "../../hil/benches/virtual/machine.ts";
import { ROOT, run } from "../../tools/script.ts";
import { printTable, type Sample } from "./table.ts";

export async function benchStacks(runs: number, against?: string): Promise<void> {
  using guest = new Guest();
  await guest.prepare("scripts/bench/stacks_guest.ts");
  if (against) {
    const script = `mkdir "$2"; git -C "$0" archive "$1" | tar -xC "$2"; cd "$2"
      [ -f src/service.ts ] && entry=service || entry=main
      "$3" bundle -qo service.js --external=./mqtt_library.ts src/$entry.ts`;
    await run("bash", "-ec", script, ROOT, against, `${guest.root}/suite/earlier`, Deno.execPath());
  }
  await run("bash", `${ROOT}scripts/bench/rivals.sh`, guest.root);
  printTable(await Array.fromAsync(guest.boot<[string, Sample]>(`${runs}`)));
}
