// Gathers, in bounded memory, what a waveform shows about a knob and its wiring.
import { createButton, watchButton } from "../core/button.ts";
import { createDebouncer, debounce } from "../core/debounce.ts";
import { type Batch, BOUNCE, CLK, DT, type Edge, type Level, SW } from "../core/edge.ts";
import { countTurns, createQuadrature } from "../core/quadrature.ts";
import { createSpikeFilter, removeSpikes, SPIKE } from "../core/spikes.ts";

/** Wear fades as the knob turns, so it is looked at after every few edges. */
const SLICE = 4;

/** What one line did. */
export class LineSurvey {
  level: Level | undefined;
  edges = 0;
  longestBounce = 0;
  /** The time spent low and high. */
  readonly time = [0, 0];
  #since = 0;
  #burst = { from: 0, edges: 0 };

  /** `alone` says that no other line has changed since this one last did. */
  add(time: number, level: Level, alone: boolean): void {
    if (this.level !== undefined && level !== this.level) {
      this.edges++;
      if (!alone || time - this.#since > BOUNCE) this.#burst = { from: time, edges: 0 };
      // An odd number of edges leaves the level changed: a bounce, not a spike.
      if (++this.#burst.edges % 2) {
        this.longestBounce = Math.max(this.longestBounce, time - this.#burst.from);
      }
    }
    this.until(time);
    this.level = level;
  }

  until(time: number): void {
    if (this.level !== undefined) this.time[this.level]! += time - this.#since;
    this.#since = time;
  }
}

/** What two lines did, taken as an encoder's CLK and DT. The third is taken as its button. */
export class PairSurvey {
  /** The lines that play CLK, DT and SW. */
  readonly lines: readonly number[];
  /** Turns with 1, 2 and 4 edges a detent. */
  readonly turns = { 1: { R: 0, L: 0 }, 2: { R: 0, L: 0 }, 4: { R: 0, L: 0 } };
  /** For each pair of levels, how often the knob stayed for about `2 ** (key / 4)` ns. */
  readonly stays = [0, 1, 2, 3].map(() => new Map<number, number>());
  presses = 0;
  longestDropOut = 0;
  #debouncer = createDebouncer();
  #counters = ([1, 2, 4] as const).map((edges) => createQuadrature(edges, true));
  #button = createButton(0, Infinity);
  #last: { levels: number; time: number } | undefined;

  constructor(lines: readonly number[]) {
    this.lines = lines;
  }

  /** Whole cycles through the four states, either way. */
  get cycles(): number {
    return this.turns[4].R + this.turns[4].L;
  }

  add({ edges, now }: Batch): void {
    const batch = { edges: edges.map((e) => ({ ...e, line: this.lines.indexOf(e.line) })), now };
    const [debouncer, phases] = debounce(this.#debouncer, batch);
    this.#debouncer = debouncer;
    this.longestDropOut = Math.max(this.longestDropOut, debouncer.wear.longest);
    this.#counters = this.#counters.map((counter) => {
      const [next, turns] = countTurns(counter, phases, now);
      for (const { event } of turns) this.turns[counter.edgesPerDetent][event as "R" | "L"]++;
      return next;
    });
    const [button, gestures] = watchButton(this.#button, batch);
    this.#button = button;
    this.presses += gestures.filter(({ event }) => event === "C").length;
    for (const phase of phases) {
      this.until(phase.time);
      // Where the knob was found may be half-way, and says nothing of its detents.
      this.#last = phase.found ? undefined : phase;
    }
  }

  until(time: number): void {
    if (!this.#last || time - this.#last.time <= BOUNCE) return;
    const stays = this.stays[this.#last.levels]!;
    const key = Math.round(4 * Math.log2(time - this.#last.time));
    stays.set(key, (stays.get(key) ?? 0) + 1);
  }
}

export class Survey {
  readonly lines = [CLK, DT, SW].map(() => new LineSurvey());
  /** As wired, with the button on DT's pin, and with the button on CLK's. */
  readonly pairs = [[CLK, DT, SW], [CLK, SW, DT], [SW, DT, CLK]].map((l) => new PairSurvey(l));
  #filter = createSpikeFilter(SPIKE);
  #lastLine = -1;

  add({ edges, now }: Batch): void {
    for (let at = 0; at === 0 || at < edges.length; at += SLICE) {
      const slice = edges.slice(at, at + SLICE);
      for (const edge of slice) this.#count(edge);
      const batch = { edges: slice, now: edges[at + SLICE]?.time ?? now };
      const [filter, clean] = removeSpikes(this.#filter, batch);
      this.#filter = filter;
      for (const pair of this.pairs) pair.add(clean);
    }
  }

  end(time: number): void {
    this.add({ edges: [], now: Infinity });
    for (const part of [...this.lines, ...this.pairs]) part.until(time);
  }

  #count({ time, line, level }: Edge): void {
    if (level !== null) this.lines[line]!.add(time, level, line === this.#lastLine);
    this.#lastLine = line;
  }
}
