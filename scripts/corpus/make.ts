// Writes tests/corpus: synthetic waveforms, some of them through `record` on the virtual bench.
import { synthesize } from "../../models/timing.ts";
import { marked, type Scenario } from "../../hil/runner/scenario.ts";
import { Guest } from "../../hil/benches/virtual/machine.ts";
import { toVcd } from "../../tools/vcd.ts";
import { ROOT } from "../../tools/script.ts";

const HAND = [
  { turn: 6, rate: 12 },
  { rest: 250 },
  { press: 120 },
  { rest: 250 },
  { turn: -9, rate: 30 },
  { rest: 100 },
];
const HALF_STEP = ["--edges-per-detent", "2"];

const WRITTEN: Scenario[] = [
  { name: "reversal", ...marked("40baBA=R 40abAB=L ".repeat(4)) },
  { name: "rocking", ...marked("40abBA 40abAaBA 40baBA=R 40baAB 40abAB=L") },
  { name: "rests-low", ...synthesize(HAND, { restsLow: true, jitter: 0.3 }) },
  { name: "half-step", args: HALF_STEP, ...synthesize(HAND, { edgesPerDetent: 2, jitter: 0.3 }) },
  { name: "worn", ...synthesize([{ turn: 8, rate: 8 }], { dropOut: 8, both: 0.3, bounce: 1 }) },
];
const RECORDED: Scenario[] = [
  { name: "recorded-clean", ...synthesize(HAND, { jitter: 0.3 }) },
  { name: "recorded-bounce", ...synthesize(HAND, { seed: 2, jitter: 0.3, bounce: 2 }) },
];

function save(name: string, text: string): Promise<void> {
  return Deno.writeTextFile(`${ROOT}tests/corpus/${name}`, text);
}

for (const { name, edges } of WRITTEN) {
  await save(`${name}.vcd`, toVcd(edges, "Synthetic: written by scripts/corpus/make.ts."));
}

using guest = new Guest();
await guest.prepare("scripts/corpus/record.ts");
await Deno.writeTextFile(`${guest.root}/job.json`, JSON.stringify(RECORDED));
const origin = "Synthetic: driven by scripts/corpus/make.ts into gpio-sim on the virtual bench.";
for await (const { name, vcd } of guest.boot<{ name: string; vcd: string }>("2")) {
  await save(`${name}.vcd`, `$comment ${origin} $end\n${vcd}`);
}

const rows = [...WRITTEN, ...RECORDED].map(({ name, args, truth }) => {
  const letters = truth.map(({ event }) => event).join("");
  const events = letters.match(/(.)\1*/g)!.map((run) => run[1] ? run.length + run[1] : run);
  return { file: `${name}.vcd`, args, events: events.join(" ") };
});
await save("expected.json", `${JSON.stringify(rows, null, 2)}\n`);
