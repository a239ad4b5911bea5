// A scenario is a waveform with the events that it should give. It comes from a sketch or a file.
import type { Truth } from "../../models/synthetic.ts";
import { splitArguments } from "../../src/cli/arguments.ts";
import type { Edge } from "../../src/core/edge.ts";
import { InputError, type Warn } from "../../src/errors.ts";
import { readTable } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { parseRuns } from "../../src/waveform/expected.ts";
import { readWaveform } from "../../src/waveform/read.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { isStrings, readJson, warnOfUnknownKeys } from "./json_file.ts";

export interface Waveform {
  readonly edges: readonly Edge[];
  readonly truth: readonly Truth[];
}

export interface Scenario extends Waveform {
  readonly name: string;
  /** The daemon's flags. */
  readonly args?: readonly string[];
  /** By how many ms bounce or wear may shift an event from its clean edge. The default is 2.5. */
  readonly slackMs?: number;
  /** As in `Expectation`. */
  readonly waitsMs?: Record<string, number[]>;
}

/** An event's letter with an optional value, as `=R` or `=R7`. */
const MARK = /=([A-Zrl])(-?\d+)?/g;

/** Reads a sketch such as `baBA=R`, in which a mark follows each edge that completes an event. */
export function marked(text: string, options?: Parameters<typeof sketch>[1]): Waveform {
  const edges = sketch(text.replace(MARK, " "), options);
  const truth = [...text.matchAll(MARK)].map(({ 1: event, 2: value, index }) => ({
    event: event!,
    value: value === undefined ? undefined : Number(value),
    time: sketch(text.slice(0, index).replace(MARK, " "), options).at(-1)!.time,
  }));
  return { edges, truth };
}

/** How long after its edge an `H` or a `K` can come, if the daemon has these flags. */
async function waitsFor(args: string[], truth: Truth[]): Promise<Record<string, number[]>> {
  const { flags } = await splitArguments(args, SETTINGS);
  const { holdMs, repeatMs, doubleMs } = SETTINGS;
  const times = readTable({ holdMs, repeatMs, doubleMs }, flags);
  const holds = truth.filter(({ event }) => event === "H");
  return { H: holds.map((_, i) => times.holdMs + i * times.repeatMs), K: [0, times.doubleMs] };
}

/** Reads a list of `{ file, events, args?, read? }`. Paths are relative to the list's file. */
export async function readScenarios(path: string, warn: Warn): Promise<Scenario[]> {
  const rows = await readJson(path);
  if (!Array.isArray(rows)) throw new InputError(`${path}: it must be a list of scenarios`);
  const folder = path.replace(/[^/]*$/, "");
  return await Promise.all(rows.map(async (row, i) => {
    const { file, events, args = [], read } = row ?? {};
    const runs = typeof events === "string" && parseRuns(events);
    if (typeof file !== "string" || !runs || !isStrings(args)) {
      throw new InputError(`${path}: scenario ${i + 1} needs a file, and events such as "3R L C"`);
    }
    warnOfUnknownKeys(`${path}: scenario ${i + 1}`, row, ["file", "events", "args", "read"], warn);
    const batches = await Array.fromAsync(
      readWaveform(file[0] === "/" ? file : folder + file, read),
    );
    const edges = batches.flatMap((batch) => batch.edges).filter(({ level }) => level !== null);
    const truth = runs.flatMap(({ count, event }) => Array<Truth>(count).fill({ event }));
    return { name: file, args, edges, truth, waitsMs: await waitsFor(args, truth) };
  }));
}
