// Recovers from an overflow of the kernel's queue of edges. The caller reads the current levels.
import { CLK, DT, type Edge, type Level, opposite, SW, US } from "../core/edge.ts";

export interface Recovery {
  readonly edges: Edge[];
  /** Lines that were set to the level just read. Their older edges must be ignored from now on. */
  readonly reread: readonly number[];
  /** Whether steps may be missing. */
  readonly lost: boolean;
}

/** libgpiod 2 drops the oldest edges. A line's first remaining edge shows what its level was. */
export function afterGap(edges: readonly Edge[], levels: readonly Level[], now: number): Recovery {
  const time = (edges[0]?.time ?? now) - US;
  const unknown = levels.map((_, line): Edge => ({ time, line, level: null }));
  const found = levels.map((level, line): Edge => {
    const first = edges.find((edge) => edge.line === line);
    return { time, line, level: first ? opposite(first.level!) : level };
  });
  return { edges: [...unknown, ...found, ...edges], reread: [], lost: true };
}

/**
 * libgpiod 1 drops a line's newest edges, and the only sign is a full queue. If the encoder's other
 * line has not changed since then, only bounce was lost, and the level at `now` corrects that.
 * Otherwise the order of the two lines' edges is unknown from the overflow on.
 */
export function afterFullQueue(
  edges: readonly Edge[],
  full: readonly number[],
  levels: readonly Level[],
  now: number,
): Recovery {
  const lastOf = (line: number) => edges.findLast((edge) => edge.line === line)?.time ?? 0;
  const cut = Math.min(...full.filter((line) => line !== SW).map(lastOf));
  const kept = edges.filter(({ time, line }) => line === SW || time <= cut);
  const lost = kept.length < edges.length;
  const unknown = lost ? [CLK, DT] : [];
  const reread = [...new Set([...unknown, ...full])];
  return {
    edges: [
      ...kept,
      ...unknown.map((line): Edge => ({ time: cut + US, line, level: null })),
      ...reread.map((line): Edge => ({ time: now, line, level: levels[line]! })),
    ],
    reread,
    lost,
  };
}
