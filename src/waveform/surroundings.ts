// Tells what follows the data, such as a footer or a shell's prompt, from damage within it.
import { InputError } from "../errors.ts";

/** Reads one line, and says whether it held data. Throws an `InputError` if it cannot be read. */
type ReadLine = (line: string, number: number) => boolean;

/** A line that cannot be read is an error if it looks like data, or if more data follows it. */
export class Surroundings {
  readonly #readLine: ReadLine;
  readonly #looksLikeData: (line: string) => boolean;
  #firstStray: InputError | undefined;

  constructor(readLine: ReadLine, looksLikeData: (line: string) => boolean) {
    this.#readLine = readLine;
    this.#looksLikeData = looksLikeData;
  }

  read(line: string, number: number): void {
    // A terminal shows Ctrl-C wherever the output has got to, which may be inside a line.
    const wasCut = line.includes("^C");
    let isData;
    try {
      isData = this.#readLine(wasCut ? line.replaceAll("^C", "") : line, number);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.#firstStray ??= error;
      isData = !wasCut && this.#looksLikeData(line);
    }
    if (isData && this.#firstStray) throw this.#firstStray;
  }
}
