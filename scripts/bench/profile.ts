// Splits the latency into parts, with the times that profiled.ts noted.
import { SECOND, US } from "../../src/core/edge.ts";
import type { Trip } from "./probe.ts";
import { percentile, type Sample } from "./table.ts";

export const MARKS_FILE = "/tmp/marks.json";
const PARTS = ["Waking up", "Reading the edge", "Decoding", "Passing to the outputs", "Sending"];

/** The median of each part. `marks` ends with one row for each of the `trips`. */
export function partsOf(trips: readonly Trip[], marks: readonly number[][]): Sample {
  const times = marks.slice(-trips.length).map((row, i) => [
    trips[i]!.edgeAt % SECOND,
    ...row,
    trips[i]!.packetAt % SECOND,
  ]);
  return Object.fromEntries(PARTS.map((part, i) => {
    // A mark has no seconds, so a difference wraps round at a whole second.
    const durations = times.map((row) => (row[i + 1]! - row[i]! + SECOND) % SECOND / US);
    return [`${part}, µs`, percentile(durations, 0.5)];
  }));
}
