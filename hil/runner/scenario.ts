// A waveform with its stated truth, and the ways to write one down.
import type { Truth } from "../../models/synthetic.ts";
import type { Edge } from "../../src/core/edge.ts";
import { InputError, type Warn } from "../../src/errors.ts";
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
  /** How far bounce or wear may move an event from its clean edge. 2.5 by default. */
  readonly slackMs?: number;
  /** As in `Expectation`. */
  readonly waitsMs?: Record<string, number[]>;
}

/** A sketch in which `=R`, or `=R7` with its value, marks the edge that completes an event. */
export function marked(text: string, options?: Parameters<typeof sketch>[1]): Waveform {
  const mark = /=([A-Zrl])(-?\d+)?/g;
  const edges = sketch(text.replace(mark, " "), options);
  const truth = [...text.matchAll(mark)].map(({ 1: event, 2: value, index }) => ({
    event: event!,
    value: value === undefined ? undefined : Number(value),
    time: sketch(text.slice(0, index).replace(mark, " "), options).at(-1)!.time,
  }));
  return { edges, truth };
}

/** The letters of `3R 2L C`. */
function lettersOf(runs: string): string[] {
  return [...runs.matchAll(/(\d*)([RLrlCUKD])/g)]
    .flatMap(([, count, letter]) => Array(Number(count || 1)).fill(letter));
}

/** Reads a list of `{ file, events, args?, read? }`. Files are relative to the list. */
export async function readScenarios(path: string, warn: Warn): Promise<Scenario[]> {
  const rows = await readJson(path);
  if (!Array.isArray(rows)) throw new InputError(`${path}: it must be a list of scenarios`);
  const folder = path.replace(/[^/]*$/, "");
  return await Promise.all(rows.map(async (row, i) => {
    const { file, events, args = [], read } = row ?? {};
    if (
      typeof file !== "string" || !/^(\s*\d{0,7}[RLrlCUKD])*\s*$/.test(events) || !isStrings(args)
    ) {
      throw new InputError(`${path}: scenario ${i + 1} needs a file, and events such as "3R L C"`);
    }
    warnOfUnknownKeys(`${path}: scenario ${i + 1}`, row, ["file", "events", "args", "read"], warn);
    const batches = await Array.fromAsync(
      readWaveform(file[0] === "/" ? file : folder + file, read),
    );
    const edges = batches.flatMap((batch) => batch.edges).filter(({ level }) => level !== null);
    return { name: file, args, edges, truth: lettersOf(events).map((event) => ({ event })) };
  }));
}
