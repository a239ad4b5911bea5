import { type Edge, LINE_NAMES, US } from "../core/edge.ts";

const IDS = "abs";

/** Makes the text of a VCD file, piece by piece. The file is valid after every piece. */
export class VcdWriter {
  readonly #lines: readonly number[];
  #stamp = -1;
  #off = false;
  #levels: Edge["level"][] = [];

  constructor(lines: readonly number[]) {
    this.#lines = lines;
  }

  /** The timescale is 1 µs and no finer, because sigrok makes one sample for every tick. */
  header(comment: string): string {
    return [
      `$comment ${comment.replace(/[^ -~]|\$/g, "?")} $end`,
      "$timescale 1 us $end",
      "$scope module knob $end",
      ...this.#lines.map((line) => `$var wire 1 ${IDS[line]} ${LINE_NAMES[line]} $end`),
      "$upscope $end",
      "$enddefinitions $end\n",
    ].join("\n");
  }

  edges(edges: readonly Edge[]): string {
    let text = "";
    for (const { time, line, level } of edges) {
      text += this.time(time);
      this.#levels[line] = level;
      if (level === null) {
        if (!this.#off) text += "$dumpoff $end\n";
        this.#off = true;
      } else if (this.#off) {
        // $dumpoff forgets every line, so $dumpon restates those that were never lost.
        const known = this.#levels.flatMap((level, i) => level === null ? [] : level + IDS[i]!);
        text += `$dumpon ${known.join(" ")} $end\n`;
        this.#off = false;
      } else text += `${level}${IDS[line]}\n`;
    }
    return text;
  }

  time(time: number): string {
    const stamp = Math.round(time / US);
    return stamp > this.#stamp ? `#${this.#stamp = stamp}\n` : "";
  }
}
