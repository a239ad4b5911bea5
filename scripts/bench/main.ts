// `deno task bench` prints the tables of docs/performance.md.
import { anyText, integer, oneOf } from "../../src/settings/values.ts";
import { runScript } from "../../tools/script.ts";
import { benchCore } from "./core.ts";
import { benchDelay } from "./delay.ts";
import { benchReplay } from "./replay.ts";
import { benchStacks } from "./stacks.ts";
import { benchVolume } from "./volume.ts";

const FLAGS = {
  only: {
    kind: oneOf("core", "delay", "replay", "stacks", "volume"),
    help: "one of the benchmarks",
  },
  against: { kind: anyText("COMMIT"), help: "also measure the daemon and the core of this commit" },
  runs: { kind: integer(1, 99), default: "3", help: "how many runs give each median" },
} as const;

await runScript("bench", FLAGS, async ({ only, runs, against }) => {
  const benches = {
    core: benchCore,
    delay: benchDelay,
    replay: benchReplay,
    stacks: benchStacks,
    volume: benchVolume,
  };
  for (const bench of only ? [benches[only]] : Object.values(benches)) await bench(runs, against);
});
