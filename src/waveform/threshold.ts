// Analogue samples to levels, with a threshold found from the signal and hysteresis around it.
import type { Level } from "../core/edge.ts";

/** A level turns high above `high` and low below `low`. */
export interface Threshold {
  readonly low: number;
  readonly high: number;
}

/** Counts values to two digits, which bounds its size and still tells two levels apart. */
export class Histogram {
  readonly #counts = new Map<number, number>();

  add(value: number): void {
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
}

/** Each channel's threshold: around `fixed`, or else around the middle of its swing. */
export function thresholdsOf(histograms: readonly Histogram[], fixed?: number): Threshold[] {
  const levels = histograms.map((histogram) => histogram.levels());
  const supply = Math.max(...levels.flat().map(Math.abs));
  return levels.map(([low, high]) => {
    // A channel that never switches holds only noise, which must not be split in two.
    const flat = high - low < Math.max(supply / 12, Math.abs(high) / 4, 0.1);
    if (fixed !== undefined) {
      const room = flat ? 0 : Math.max(0, Math.min(fixed - low, high - fixed)) / 3;
      return { low: fixed - room, high: fixed + room };
    }
    if (flat) return { low: Math.max(supply, 1) / 3, high: Math.max(supply, 1) * 2 / 3 };
    return { low: low + (high - low) / 3, high: high - (high - low) / 3 };
  });
}

export function levelOf(value: number, { low, high }: Threshold, before?: Level): Level {
  if (value > high) return 1;
  if (value < low) return 0;
  return before ?? (2 * value > low + high ? 1 : 0);
}
