// Detects dropped edges. libgpiod 2 numbers each line's edges from 1, so a skipped number means
// that the kernel dropped an edge.

export class Sequence {
  /** Each line's next number, or `undefined` where any number may come next. */
  readonly #next: (number | undefined)[];

  constructor(lineCount: number) {
    this.#next = Array(lineCount).fill(1);
  }

  /** Whether edges were dropped before this one. One overflow is reported once. */
  isGapBefore(line: number, number: number): boolean {
    const isGap = number !== (this.#next[line] ?? number);
    // The other lines may have lost edges too, which must not show as a second gap later.
    if (isGap) this.#next.fill(undefined);
    // The kernel counts in 32 bits.
    this.#next[line] = (number + 1) >>> 0;
    return isGap;
  }
}
