/** A line's electrical level. */
export type Level = 0 | 1;

/** A change of one line's level. A line's first edge only gives its initial level. */
export interface Edge {
  /** Nanoseconds, on any clock that never goes back. */
  readonly time: number;
  /** For the decoder 0 is CLK, 1 is DT and 2 is SW. */
  readonly line: number;
  /** `null` means that edges were lost. The line's next edge then gives an initial level again. */
  readonly level: Level | null;
}

/** All the edges up to the time `now` that no earlier batch had. */
export interface Batch {
  /** In time order. */
  readonly edges: readonly Edge[];
  /** Nanoseconds on the edges' clock. No further edge is earlier than this. */
  readonly now: number;
}

export const CLK = 0;
export const DT = 1;
export const SW = 2;
export const LINE_NAMES = ["CLK", "DT", "SW"] as const;

// Units of time, in nanoseconds.
export const US = 1e3;
export const MS = 1e6;
export const SECOND = 1e9;

/** The longest that a sound contact bounces. */
export const BOUNCE: number = 2 * MS;

/** If the lines do not change for this long, the user has stopped turning. */
export const PAUSE: number = 80 * MS;

export function opposite(level: Level): Level {
  return level ? 0 : 1;
}

/** Where edges come from: the GPIO lines, or a file. */
export interface EdgeSource {
  /** The time on the edges' clock. */
  now(): number;
  /** Where the waveform ended, if the clock goes on after that. */
  endedAt?(): number;
  /** Sleeps until there are edges or the deadline has passed. Returns `null` at the end. */
  next(deadline: number): Promise<Batch | null>;
}
