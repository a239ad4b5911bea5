// Measures how long the decoder itself delays a turn, by the waveform's timestamps.
import { type Shaft, strokes, turnShaft } from "../../models/shaft.ts";
import { type Edge, MS } from "../../src/core/edge.ts";
import { eventsAsDue } from "../../tools/as_due.ts";
import { readRecordings } from "./recorded.ts";
import { percentile, printTable, type Sample } from "./table.ts";

function measure(waveforms: Edge[][], edgesPerDetent: 2 | 4 = 4): Sample {
  const delays = waveforms.flatMap((edges) => eventsAsDue(edges, { edgesPerDetent }))
    .filter(({ event }) => event.event !== "C").map(({ event, at }) => (at - event.time) / MS);
  return {
    "Turns": delays.length,
    "Over 20 ms late, %": 100 * delays.filter((ms) => ms > 20).length / delays.length,
    "Median, ms": percentile(delays, 0.5),
    "Longest, ms": percentile(delays, 1),
  };
}

function synthetic(flaws: Partial<Shaft>): Edge[][] {
  return Array.from({ length: 20 }, (_, seed) => {
    const moves = strokes(50, ["click", "hesitant click", "flick", "rock"], seed);
    return turnShaft(moves, { seed, edgesPerDetent: 4, skew: 0.15, overshoot: 0.5, ...flaws })
      .edges;
  });
}

export async function benchDelay(): Promise<void> {
  const columns: [string, Sample][] = [
    ["Shaft, clean", measure(synthetic({}))],
    ["With chatter", measure(synthetic({ chatter: 0.05 }))],
    ["With dirt too", measure(synthetic({ chatter: 0.05, dirt: { spots: 10, width: 0.25 } }))],
  ];
  for (const [knob, all] of Map.groupBy(await readRecordings(), ({ knob }) => knob)) {
    columns.push([knob, measure(all.map(({ edges }) => edges), all[0]!.edgesPerDetent)]);
  }
  printTable(columns, false);
}
