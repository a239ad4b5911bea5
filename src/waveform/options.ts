/** How to read a waveform. Most options match the `replay` flag of the same name. */
export interface WaveformOptions {
  /** The channel that is CLK: its name, or its position in the file, such as `@2`. */
  readonly clk?: string;
  /** The channel that is DT. */
  readonly dt?: string;
  /** The channel that is SW, or `none`. */
  readonly sw?: string;
  /** The column of a table that is the time, or `none` if each row is one sample. */
  readonly time?: string;
  /** The GPIO numbers of CLK, DT and SW, for channels named by number. 17, 27 and 22 by default. */
  readonly pins?: readonly number[];
  /** Samples per second, for a file without times. It overrides a rate that the file states. */
  readonly samplerate?: number;
  /** The unit of the times, for a file that does not state it. */
  readonly timeUnit?: "s" | "ms" | "us" | "ns";
  /**
   * The voltage that separates low from high in an analogue file. By default found from the signal.
   */
  readonly threshold?: number;
  /** Called with a message for each guess, such as a channel that was chosen by its order. */
  readonly onNote?: (message: string) => void;
  /** Called before the first batch if the file is a table or a log, such as an Arduino prints. */
  readonly onTable?: () => void;
}
