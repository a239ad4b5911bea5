// A recording holds only edges, so its replay cannot follow a position that was changed by `set`.
// This finds the `--initial` that gives the daemon's values, and the times for which it does. It can
// miss a `set` that only undoes the last detent while the knob is turning.
import { MS } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { createPipeline, pass } from "../core/pipeline.ts";
import { rangeOf, valueAfter } from "../core/position.ts";
import type { Recording } from "./recent.ts";

/** The daemon has as a rule decided its events this long after they were due. */
const SETTLING = 100 * MS;
/** Only a daemon that has stalled reads the edges on both sides of such a pause in one batch. */
const LONG_PAUSE = 1000 * MS;

/** With `from` or `until`, the values are known to be right only on that side of that time. */
export interface Fit {
  readonly initial: number;
  readonly from?: number;
  readonly until?: number;
}

/** The replay's position beside the daemon's, at one moment. */
interface Check {
  readonly time: number;
  /** The daemon's position minus the replay's. */
  readonly offset: number;
  /** They differ in a way that a late event cannot explain, so there was a `set`. */
  readonly wasSet: boolean;
  /** The daemon had no event left to decide, so its lateness cannot hide a difference. */
  readonly isSettled: boolean;
}

/** `position` is the daemon's at the end. If it was set, the newest values are preferred. */
export function fitOf(recording: Recording, decoder: DecoderOptions, position: number): Fit {
  const checksFrom = (initial: number) => checksOf(recording, { ...decoder, initial }, position);
  const differs = ({ offset }: Check) => offset !== 0;
  const isSettled = (check: Check) => check.isSettled;
  const initial = recording.positions[0]!;
  const checks = checksFrom(initial);
  if (!checks.some(({ wasSet }) => wasSet)) return { initial };

  const shifted = valueAfter("R", initial, rangeOf(decoder), checks.at(-1)!.offset);
  const again = checksFrom(shifted);
  const from = again.slice(again.findLastIndex(differs) + 1, -1).find(isSettled)?.time;
  if (from !== undefined) return { initial: shifted, from };
  // Keep the original. A limit stops the shifted one from matching, or no edge followed the `set`.
  return {
    initial,
    until: checks.slice(0, checks.findIndex(differs)).findLast(isSettled)?.time ?? 0,
  };
}

/** Compares at the end, and wherever a new position or a long pause shows that a batch began. */
function checksOf(
  { edges, positions, now }: Recording,
  options: DecoderOptions,
  position: number,
): Check[] {
  let pipeline = createPipeline(options);
  let done = 0;
  function check(next: number, earliest: number, time: number, daemons: number): Check {
    const surely = pass(pipeline, { edges: edges.slice(done, next), now: earliest }).pipeline;
    const due = pass(surely, { edges: [], now: time });
    [pipeline, done] = [due.pipeline, next];
    const possible = [surely.position, ...due.events].map(({ value }) => value);
    return {
      time,
      offset: daemons - pipeline.position.value,
      wasSet: !possible.includes(daemons),
      isSettled: due.events.length === 0 || time - earliest >= SETTLING,
    };
  }
  const checks = edges.flatMap(({ time }, i) => {
    const before = edges[i - 1]?.time ?? time;
    const beginsBatch = i > 0 && (positions[i] !== positions[i - 1] || time - before > LONG_PAUSE);
    return beginsBatch
      ? check(i, Math.max(before, time - LONG_PAUSE / 2), time, positions[i]!)
      : [];
  });
  const earliest = Math.max(edges.at(-1)!.time, now - SETTLING);
  return [...checks, check(edges.length, earliest, Math.max(earliest, now), position)];
}
