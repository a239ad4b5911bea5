// Detects a storm: edges that keep coming without a pause, as from a floating pin. Even a bouncing
// contact pauses between two steps.
import { type Batch, MS } from "../core/edge.ts";

const PAUSE = 1 * MS;
const LONGEST_BOUNCE = 20 * MS;

export class Storm {
  #began = 0;
  #newest = -Infinity;

  /** Call this with every batch, in order. */
  isRaging({ edges, now }: Batch): boolean {
    for (const { time } of edges) {
      if (time - this.#newest > PAUSE) this.#began = time;
      this.#newest = time;
    }
    return now - this.#newest <= PAUSE && this.#newest - this.#began > LONGEST_BOUNCE;
  }
}
