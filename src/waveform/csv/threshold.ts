// Turns analogue samples into levels. The threshold is found from the signal, and has hysteresis.
import type { Level } from "../../core/edge.ts";

/** A level turns high above `high` and low below `low`. */
export interface Threshold {
  readonly low: number;
  readonly high: number;
  /** The channel seems to stay at one level. Never set if the user gave a threshold. */
  readonly isFlat?: boolean;
  /** Set if a flat channel's values form two clear groups, which may be a very weak signal. */
  readonly faint?: readonly [low: number, high: number];
}

/** Whole numbers that span less than this are a count, and not readings of an A/D converter. */
const SMALL_COUNT = 10;

/** Counts values rounded to two digits. That limits the memory, and still separates two levels. */
export class Histogram {
  readonly #counts = new Map<number, number>();
  #areWholeNumbers = true;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    this.#areWholeNumbers &&= Number.isInteger(value);
    const step = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 1);
    const bin = step > 1e-12 ? Math.round(value / step) * step : 0;
    this.#counts.set(bin, (this.#counts.get(bin) ?? 0) + 1);
  }

  /** The means of the two groups that differ most (Otsu's method), so overshoot counts little. */
  levels(): [low: number, high: number] {
    const bins = [...this.#counts].sort(([a], [b]) => a - b);
    const count = bins.reduce((total, [, n]) => total + n, 0);
    const sum = bins.reduce((total, [value, n]) => total + value * n, 0);
    let best: [number, number] = [sum / count, sum / count];
    let bestSpread = 0, countBelow = 0, sumBelow = 0;
    for (const [value, n] of bins.slice(0, -1)) {
      countBelow += n;
      sumBelow += value * n;
      const [low, high] = [sumBelow / countBelow, (sum - sumBelow) / (count - countBelow)];
      const spread = countBelow * (count - countBelow) * (high - low) ** 2;
      if (spread > bestSpread) [best, bestSpread] = [[low, high], spread];
    }
    return best;
  }

  /** The share of the values that lie in the middle third between two levels. */
  shareBetween(low: number, high: number): number {
    const between = this.#count((value) => Math.abs(2 * value - low - high) < (high - low) / 3);
    return between / this.#count(() => true);
  }

  /** True for a counter or a smooth wave. False for a line of a knob, even a noisy or idle one. */
  hasManyLevels(supply: number): boolean {
    const [low, high] = this.levels();
    const [swing, middle] = [high - low, (low + high) / 2];
    // Small whole numbers have no noise, so each value is a level of its own.
    if (this.#areWholeNumbers && swing < SMALL_COUNT) return this.#counts.size > 2;
    if (isFlat(low, high, supply)) return false;
    // On each side of the middle, at least half of a line's samples are close to that side's level.
    return [low, high].some((level) => {
      const close = this.#count((value) => Math.abs(value - level) <= swing / 5);
      return close < this.#count((value) => value > middle === level > middle) / 2;
    });
  }

  #count(matches: (value: number) => boolean): number {
    return [...this.#counts].reduce((total, [value, n]) => matches(value) ? total + n : total, 0);
  }
}

/** The highest level of any channel, which is about the supply voltage. */
export function supplyOf(histograms: readonly Histogram[]): number {
  const levels = histograms.flatMap((histogram) => histogram.levels());
  return Math.max(...levels.filter(Number.isFinite).map(Math.abs));
}

/** A channel that never switches holds only noise, which must not be split into two levels. */
function isFlat(low: number, high: number, supply: number): boolean {
  const isDigital = low === 0 && high === 1;
  return !isDigital && high - low < Math.max(supply / 12, Math.abs(high) / 4, 0.1);
}

/** Each channel's threshold: around `fixed` if given, or else midway between its two levels. */
export function thresholdsOf(histograms: readonly Histogram[], fixed?: number): Threshold[] {
  const supply = supplyOf(histograms);
  return histograms.map((histogram) => {
    const [low, high] = histogram.levels();
    const flat = isFlat(low, high, supply);
    if (fixed !== undefined) {
      const room = flat ? 0 : Math.max(0, Math.min(fixed - low, high - fixed)) / 3;
      return { low: fixed - room, high: fixed + room };
    }
    if (flat) {
      const hasTwoGroups = high - low > Math.abs(high) / 10 &&
        histogram.shareBetween(low, high) < 0.05;
      const third = Math.max(supply, 1) / 3;
      const faint = hasTwoGroups ? [low, high] as const : undefined;
      return { low: third, high: 2 * third, isFlat: true, faint };
    }
    return { low: low + (high - low) / 3, high: high - (high - low) / 3 };
  });
}

export function levelOf(value: number, { low, high }: Threshold, before?: Level): Level {
  if (value > high) return 1;
  if (value < low) return 0;
  return before ?? (2 * value > low + high ? 1 : 0);
}
