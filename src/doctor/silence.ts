// Explains why a replay gave no turns.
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
  #lastLevels: number | undefined;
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
      if (levels === this.#lastLevels) continue;
      if (!isResync && stepsBetween(this.#lastLevels!, levels) === 0) this.#jumps++;
      else if (!isResync) this.#steps++;
      this.#lastLevels = levels;
    }
  }

  /**
   * Returns `undefined` if there were turns, or if there were presses and CLK and DT hardly moved.
   */
  note(): string | undefined {
    if (!this.#hadEvents) return `no events: ${this.#reason()}`;
    const hasMoved = this.#changes[CLK]! + this.#changes[DT]! >= 4;
    return hasMoved && !this.#hadTurns ? `no turns: ${this.#reason()}` : undefined;
  }

  #reason(): string {
    const changes = this.#changes;
    const flat = [CLK, DT].filter((line) => changes[line] === 0).map((line) => LINE_NAMES[line]);
    const otherChannels = "if these are not the knob's channels, choose others with --clk and --dt";
    if (flat.length === 2 && this.#hadPresses) {
      return "the button was pressed, but not in a way that --button-events asks for; a press must last --hold-ms to count as a hold";
    }
    if (flat.length === 2 && changes[SW]! > 0) {
      return `only SW changes, and it makes no whole press; see --sw-active-high, or ${otherChannels}`;
    }
    if (flat.length > 0) {
      return `${flat.join(" and ")} never change${flat[1] ? "" : "s"}; ${otherChannels}`;
    }
    if (this.#jumps > this.#steps / 2) {
      return `CLK and DT change at the same moments: the times may be too coarse, or the lines tied together; ${otherChannels}`;
    }
    if (this.#steps < (changes[CLK]! + changes[DT]!) / 10) {
      return "nearly all pulses are too short to be turns; check the unit of the times, " +
        "or give --debounce-ms 0";
    }
    return "CLK and DT never go through a whole detent; see --edges-per-detent, or " +
      otherChannels;
  }
}
