// Compares the packets heard with a scenario's stated truth. No decoder is involved.
import { type Edge, MS, SECOND, SW } from "../../src/core/edge.ts";
import type { Heard } from "../../tools/listener.ts";
import type { Truth } from "../../models/synthetic.ts";

/** How far the driver's clock may be from the kernel's stamp, and two boards' clocks may drift. */
const JITTER = 0.2 * MS, DRIFT = 200e-6;

/** A failure that says nothing about the daemon. */
export class BenchFault extends Error {}

export interface Played {
  readonly planned: readonly Edge[];
  /** The same edges, at the times at which they were really set. */
  readonly driven: readonly Edge[];
  /** The monotonic clock at time 0. */
  readonly start: number;
  /** By how much the latest edge was late. */
  readonly late: number;
}

export interface Expectation {
  readonly truth: readonly Truth[];
  readonly slackMs?: number;
  /** How far an edge may be from the time at which it was driven, in ns, if not as usual. */
  readonly jitter?: number;
  /** How long after its edge an event of each letter may come. By default 1000 for `H`, else 0. */
  readonly waitsMs?: Record<string, number[]>;
  /** The position before, where the daemon has sent packets already. */
  readonly from?: number;
}

/** What is wrong with the packets, if anything. */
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

/** With bounce, several edges could have completed an event. Some choice must give the lapses. */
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

/** When the edges that may have completed an event were driven. */
function timesFor(
  { event, time }: Truth,
  arrival: number,
  { slackMs = 2.5, waitsMs = { H: [1000] } }: Expectation,
  { planned, driven }: Played,
): number[] {
  const [edges, from, to] = time === undefined
    ? [driven, arrival - SECOND, arrival]
    : [planned, time - slackMs * MS, time + slackMs * MS];
  let low = 0;
  for (let high = edges.length; low < high;) {
    const middle = (low + high) >> 1;
    if (edges[middle]!.time < from) low = middle + 1;
    else high = middle;
  }
  const times = [];
  for (let i = low; i < edges.length && edges[i]!.time <= to; i++) {
    if ((edges[i]!.line === SW) === "RLrl".includes(event)) continue;
    for (const wait of waitsMs[event] ?? [0]) times.push(driven[i]!.time + wait * MS);
  }
  return times;
}
