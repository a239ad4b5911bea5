// `deno task bench` prints the tables of docs/performance.md.
import { anyText, integer, listOf, oneOf } from "../../src/settings/values.ts";
import { runScript } from "../../tools/script.ts";
import { benchCore } from "./core.ts";
import { benchDelay } from "./delay.ts";
import { benchReplay } from "./replay.ts";
import { MEASURES } from "./stack_list.ts";
import { benchStacks } from "./stacks.ts";
import { benchVolume } from "./volume.ts";

const FLAGS = {
  only: {
    kind: oneOf("core", "delay", "replay", "stacks", "volume"),
    help: "run only this benchmark",
  },
  stack: {
    kind: anyText("NAMES"),
    help: "in `stacks`, only the columns whose name contains one of these, with commas between",
  },
  measure: { kind: listOf(oneOf(...MEASURES), "NAMES"), help: "in `stacks`, only these measures" },
  against: { kind: anyText("COMMIT"), help: "also measure the daemon and the core of this commit" },
  runs: { kind: integer(1, 99), default: "3", help: "the number of runs behind each median" },
} as const;

await runScript("bench", FLAGS, async ({ only, runs, against, stack, measure }) => {
  const benches = {
    core: benchCore,
    delay: benchDelay,
    replay: benchReplay,
    stacks: () => benchStacks({ runs, stack, measure }, against),
    volume: benchVolume,
  };
  for (const bench of only ? [benches[only]] : Object.values(benches)) await bench(runs, against);
});
