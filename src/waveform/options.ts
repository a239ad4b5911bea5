/** How to read a waveform. Each option is the flag of the same name. */
export interface WaveformOptions {
  /** The channel that is CLK. */
  readonly clk?: string;
  /** The channel that is DT. */
  readonly dt?: string;
  /** The channel that is SW, or `none`. */
  readonly sw?: string;
  /** The GPIO numbers of CLK, DT and SW, for channels named by number. 17, 27 and 22 by default. */
  readonly pins?: readonly number[];
  /** Samples a second, for a file that has neither times nor a rate. */
  readonly samplerate?: number;
  /** The unit of the times, for a file that does not state it. */
  readonly timeUnit?: "s" | "ms" | "us" | "ns";
  /** The value between low and high in an analogue file. By default found from the signal. */
  readonly threshold?: number;
}
