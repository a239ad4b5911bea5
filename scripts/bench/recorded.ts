// Reads the three recorded knobs, and counts a stack's errors against their labels.
import { type Edge, SW } from "../../src/core/edge.ts";
import { readWaveform } from "../../src/waveform/read.ts";
import { errors } from "../../tools/miscounts.ts";
import { ROOT } from "../../tools/script.ts";

/** As in the recordings' expected.json: the exact turns, or bounds on their numbers. */
type Labels =
  | { runs: [string, number][] }
  | { event: string; least: number; most: number; most_opposite: number };

export interface Recording {
  readonly knob: string;
  readonly edgesPerDetent: 2 | 4;
  readonly edges: Edge[];
  readonly labels: Labels;
}

/** If the recordings are absent, prints a note and returns an empty list. */
export async function readRecordings(): Promise<Recording[]> {
  const folder = Deno.env.get("KNOB_RECORDINGS") ?? `${ROOT}../shared/recordings`;
  if (!await Deno.stat(folder).catch(() => false)) {
    console.log(`skipped: the recordings (${folder} is absent)`);
    return [];
  }
  const rows: (Labels & { file: string })[] = [
    ...JSON.parse(Deno.readTextFileSync(`${folder}/expected.json`)),
    { file: "knobs/ky040.vcd", runs: [["R", 20], ["L", 14], ["R", 15]] },
  ];
  const knobs = { "scope-knob": "Healthy knob", "ky040": "KY-040", "worn-knob": "Worn knob" };
  return await Promise.all(
    Object.entries(knobs).flatMap(([name, knob]) =>
      rows.filter(({ file }) => file.startsWith(`knobs/${name}`)).map(async (labels) => {
        const batches = await Array.fromAsync(readWaveform(`${folder}/${labels.file}`));
        const edges = batches.flatMap(({ edges }) => edges).filter(({ line }) => line !== SW);
        return { knob, edgesPerDetent: "runs" in labels ? 4 : 2, edges, labels } as const;
      })
    ),
  );
}

/** Each event stands for `worth` detents, so a count that is off by `worth - 1` is no error. */
export function errorsIn(events: string[], labels: Labels, worth = 1): number {
  if ("runs" in labels) {
    const truth = labels.runs.flatMap(([event, count]) => Array(count).fill({ event }));
    return errors(events.map((event) => ({ event })), truth);
  }
  const right = worth * events.filter((event) => event === labels.event).length;
  const opposite = worth * events.length - right;
  const over = (excess: number) => Math.max(0, excess - (worth - 1));
  return over(labels.least - right) + over(right - labels.most) +
    over(opposite - labels.most_opposite);
}
