// Compares the received packets with the events that a scenario expects. It uses no decoder.
import { type Edge, MS, SECOND, SW } from "../../src/core/edge.ts";
import type { Heard } from "../../tools/listener.ts";
import type { Truth } from "../../models/synthetic.ts";

/** The maximum difference between the driver's time for an edge and the kernel's timestamp. */
const JITTER = 0.2 * MS;
/** The maximum relative difference in speed between the clocks of two boards. */
const DRIFT = 200e-6;

/** A failure of the test bench, which says nothing about the daemon. */
export class BenchFault extends Error {}

export interface Played {
  readonly planned: readonly Edge[];
  /** The same edges, at the times at which they were really set. */
  readonly driven: readonly Edge[];
  /** The monotonic clock at time 0. */
  readonly start: number;
  /** The longest delay of any edge, in ns. */
  readonly late: number;
}

export interface Expectation {
  readonly truth: readonly Truth[];
  readonly slackMs?: number;
  /** Replaces `JITTER`, for a bench whose timing is less exact. */
  readonly jitter?: number;
  /**
   * For each letter, the possible delays from the edge to the event. By default 1000 for `H`, else
   * 0.
   */
  readonly waitsMs?: Record<string, number[]>;
  /** The starting position, if the daemon has already sent packets. */
  readonly from?: number;
}

/** Describes the first wrong packet. Returns `undefined` if all are right. */
export function faultInPackets(
  heard: readonly Heard[],
  expected: Expectation,
  played: Played,
): string | undefined {
  let value = expected.from ?? 0;
  const wanted = expected.truth.map((truth) => {
    value = truth.value ?? value + Number(truth.event === "R") - Number(truth.event === "L");
    return `${truth.event} ${value}`;
  });
  const got = heard.map(({ event, value }) => `${event} ${value}`);
  for (let i = 0; i < Math.max(wanted.length, got.length); i++) {
    if (wanted[i] === got[i]) continue;
    return `packet ${i + 1} should be ${wanted[i] ?? "none"} but is ${got[i] ?? "missing"} ` +
      `(${got.length} of ${wanted.length} came)`;
  }
  if (expected.from === undefined && heard[0]?.lapse) return "the first lapse is not 0";
  return faultInLapses(heard, expected, played);
}

/**
 * With bounce, any of several edges could have completed an event. The lapses are right if one edge
 * can be chosen for each event so that all of them fit.
 */
function faultInLapses(
  heard: readonly Heard[],
  expected: Expectation,
  played: Played,
): string | undefined {
  let before: number[] = [];
  for (const [i, { lapse, at }] of heard.entries()) {
    const fits = (gap: number) =>
      Math.abs(gap - (lapse + 0.5) * MS) <= MS / 2 + (expected.jitter ?? JITTER) + gap * DRIFT;
    const times = timesFor(expected.truth[i]!, at - played.start, expected, played);
    const possible = times.filter((time) => i === 0 || before.some((last) => fits(time - last)));
    if (possible.length === 0) {
      return `packet ${i + 1} has lapse ${lapse} ms, which fits no edge that was driven`;
    }
    before = possible;
  }
}

/** The times at which an event may have happened, judging by the edges that were really driven. */
function timesFor(
  { event, time }: Truth,
  arrival: number,
  { slackMs = 2.5, waitsMs = { H: [1000] } }: Expectation,
  { planned, driven }: Played,
): number[] {
  const isTurn = "RLrl".includes(event);
  return (waitsMs[event] ?? [0]).flatMap((waitMs) => {
    const wait = waitMs * MS;
    // If the scenario gives no time, the event may be any that was due in the second before its
    // packet.
    const [edges, from, to] = time === undefined
      ? [driven, arrival - wait - SECOND, arrival]
      : [planned, time - slackMs * MS, time + slackMs * MS];
    const times = [];
    for (let i = firstIndexFrom(edges, from); i < edges.length && edges[i]!.time <= to; i++) {
      if ((edges[i]!.line !== SW) === isTurn) times.push(driven[i]!.time + wait);
    }
    return times;
  });
}

/** The index of the first edge that is not earlier than `time`, by binary search. */
function firstIndexFrom(edges: readonly Edge[], time: number): number {
  let low = 0;
  for (let high = edges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edges[middle]!.time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}
