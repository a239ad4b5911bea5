// Converts between a control's raw values and the percent that alsamixer shows.
import type { Control } from "../../system/asound.ts";

export type Scale = Pick<Control, "min" | "max" | "decibelsAt">;

/** alsamixer's percent is linear in dB for a control whose range is at most this many dB. */
const SHORT_RANGE = 24;

export function percentAt({ min, max, decibelsAt }: Scale, value: number): number {
  const [low = 0, high = 0, now = 0] = [min, max, value].map(decibelsAt);
  const hasDecibels = low < high;
  if (!hasDecibels) return 100 * (value - min) / (max - min || 1);
  if (high - low <= SHORT_RANGE) return 100 * (now - low) / (high - low);
  // A longer range is linear in loudness, which alsamixer takes as the cube root of the amplitude.
  const loudness = (decibels: number) => 10 ** ((decibels - high) / 60);
  return 100 * ((loudness(now) - loudness(low)) / (1 - loudness(low)));
}

/**
 * The raw value nearest to `percent`. It never rounds up past `highest` percent, and where that
 * leaves a choice, it does not round down past `lowest` percent.
 */
export function valueAt(scale: Scale, percent: number, highest: number, lowest = 0): number {
  let [below, above] = [scale.min, scale.max];
  while (above - below > 1) {
    const middle = Math.floor((below + above) / 2);
    if (percentAt(scale, middle) > percent) above = middle;
    else below = middle;
  }
  const [lower, upper] = [percentAt(scale, below), percentAt(scale, above)];
  const prefersUpper = upper - percent < percent - lower || lower < lowest;
  return prefersUpper && upper <= highest ? above : below;
}
