// Why a waveform gave no turns.
import { type Batch, CLK, DT, type Level, LINE_NAMES, SW } from "../core/edge.ts";
import { stepsBetween } from "../core/phase.ts";
import type { Pass } from "../core/pipeline.ts";

/** Watches a replay until its first turn. */
export class Silence {
  #hadEvents = false;
  #hadTurns = false;
  #hadPresses = false;
  readonly #levels: (Level | null)[] = [null, null, null];
  readonly #changes = [0, 0, 0];
  #believed: number | undefined;
  #steps = 0;
  #jumps = 0;

  add({ edges }: Batch, { phases, presses, events }: Pass): void {
    this.#hadEvents ||= events.length > 0;
    this.#hadPresses ||= presses.length > 0;
    this.#hadTurns ||= events.some(({ event }) => "RLrl".includes(event));
    if (this.#hadTurns) return;
    for (const { line, level } of edges) {
      if (level !== null && this.#levels[line] === 1 - level) this.#changes[line]!++;
      this.#levels[line] = level;
    }
    for (const { levels, isResync } of phases) {
      if (levels === this.#believed) continue;
      if (!isResync && stepsBetween(this.#believed!, levels) === 0) this.#jumps++;
      else if (!isResync) this.#steps++;
      this.#believed = levels;
    }
  }

  /** `undefined` if there were turns, or presses with less than a cycle of CLK and DT. */
  note(): string | undefined {
    if (!this.#hadEvents) return `no events: ${this.#reason()}`;
    const hasMoved = this.#changes[CLK]! + this.#changes[DT]! >= 4;
    return hasMoved && !this.#hadTurns ? `no turns: ${this.#reason()}` : undefined;
  }

  #reason(): string {
    const changes = this.#changes;
    const flat = [CLK, DT].filter((line) => changes[line] === 0).map((line) => LINE_NAMES[line]);
    const pair = "if these are not the knob's channels, choose others with --clk and --dt";
    if (flat.length === 2 && this.#hadPresses) {
      return "the button was pressed, but not in a way that --button-events asks for; a hold takes --hold-ms";
    }
    if (flat.length === 2 && changes[SW]! > 0) {
      return `only SW changes, and it makes no whole press; see --sw-active-high, or ${pair}`;
    }
    if (flat.length > 0) return `${flat.join(" and ")} never change${flat[1] ? "" : "s"}; ${pair}`;
    if (this.#jumps > this.#steps / 2) {
      return `CLK and DT change at the same moments: the times may be too coarse, or the lines tied together; ${pair}`;
    }
    if (this.#steps < (changes[CLK]! + changes[DT]!) / 10) {
      return "nearly all pulses are too short to be turns; check the unit of the times, " +
        "or give --debounce-ms 0";
    }
    return "CLK and DT never go through a whole detent; see --edges-per-detent, or " + pair;
  }
}
