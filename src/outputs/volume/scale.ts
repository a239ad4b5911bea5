// Between a control's own values and the percent that alsamixer shows.
import type { Control } from "../../system/asound.ts";

export type Scale = Pick<Control, "min" | "max" | "decibelsAt">;

/** alsamixer spreads a range of up to so many dB evenly. */
const SHORT_RANGE = 24;

export function percentAt({ min, max, decibelsAt }: Scale, value: number): number {
  const [low = 0, high = 0, now = 0] = [min, max, value].map(decibelsAt);
  if (low >= high) return 100 * (value - min) / (max - min || 1);
  if (high - low <= SHORT_RANGE) return 100 * (now - low) / (high - low);
  // A longer range goes by loudness, which is taken as the cube root of the amplitude.
  const loudness = (decibels: number) => 10 ** ((decibels - high) / 60);
  return 100 * ((loudness(now) - loudness(low)) / (1 - loudness(low)));
}

/** The value that is nearest to `percent`, but not above `most` percent, nor if possible below `least`. */
export function valueAt(scale: Scale, percent: number, most: number, least = 0): number {
  let [below, above] = [scale.min, scale.max];
  while (above - below > 1) {
    const middle = Math.floor((below + above) / 2);
    if (percentAt(scale, middle) > percent) above = middle;
    else below = middle;
  }
  const [lower, upper] = [percentAt(scale, below), percentAt(scale, above)];
  return upper <= most && (upper - percent < percent - lower || lower < least) ? above : below;
}
