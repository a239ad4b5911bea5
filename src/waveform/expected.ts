// The events that a waveform should give, written as `28R 33L C`. `replay --expect` and the HIL
// scenarios both use this notation.
import { SECOND } from "../core/edge.ts";
import { letterOf } from "../settings/letters.ts";

/** The same event several times in a row. `28R` is one run. */
export interface Run {
  readonly count: number;
  readonly event: string;
}

const NO_EVENTS = "none";
/** An optional count and a letter, as `28R` or `C`. */
const RUN = /(\d{0,7})([a-z])/gi;
const SEPARATORS = /[\s,]/g;

/** Returns `undefined` if the text is not in this notation. */
export function parseRuns(text: string): Run[] | undefined {
  if (text.trim().toLowerCase() === NO_EVENTS) return [];
  if (text.replace(RUN, "").replace(SEPARATORS, "") !== "") return undefined;
  const runs: Run[] = [];
  for (const [, count, letter] of text.matchAll(RUN)) {
    const event = letterOf(letter!);
    if (!event) return undefined;
    append(runs, event, Number(count || 1));
  }
  return runs;
}

export function formatRuns(runs: readonly Run[]): string {
  return runs.map(({ count, event }) => count > 1 ? count + event : event).join(" ") || NO_EVENTS;
}

function append(runs: Run[], event: string, count: number): void {
  if (count === 0) return;
  const earlier = runs.at(-1)?.event === event ? runs.pop()!.count : 0;
  runs.push({ count: earlier + count, event });
}

/** Compares events with the expected ones as they arrive, so a long recording needs no list. */
export class Comparison {
  readonly #expected: readonly Run[];
  readonly #got: Run[] = [];
  #matches = 0;
  #lastTime = 0;
  #difference: string | undefined;

  constructor(expected: readonly Run[]) {
    this.#expected = expected;
  }

  add({ event, time }: { event: string; time: number }): void {
    if (this.#difference === undefined) {
      if (event === this.#nextExpected()) this.#matches++;
      else this.#difference = this.#describe(`got ${event} at ${inSeconds(time)}`);
    }
    this.#lastTime = time;
    append(this.#got, event, 1);
  }

  /** The lines that explain the first difference. There are none if the events are as expected. */
  report(): string[] {
    if (this.#difference === undefined && this.#nextExpected() === undefined) return [];
    return [
      this.#difference ?? this.#describe(`got no event after ${inSeconds(this.#lastTime)}`),
      `  expected: ${formatRuns(this.#expected)}`,
      `  got:      ${formatRuns(this.#got)}`,
    ];
  }

  /** This is right only while all events have matched, because it compares the runs one to one. */
  #nextExpected(): string | undefined {
    const runs = this.#got.length;
    const current = this.#expected[runs - 1];
    const isUnfinished = current && this.#got[runs - 1]!.count < current.count;
    return isUnfinished ? current.event : this.#expected[runs]?.event;
  }

  #describe(outcome: string): string {
    const expected = this.#nextExpected() ?? "no more events";
    return `event ${this.#matches + 1} differs: expected ${expected}, but ${outcome}`;
  }
}

function inSeconds(time: number): string {
  return `${(time / SECOND).toFixed(6)} s`;
}
