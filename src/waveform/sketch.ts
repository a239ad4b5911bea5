import { type Edge, MS } from "../core/edge.ts";

/**
 * A synthetic waveform from a line of text. `a`/`A` is CLK falling/rising, `b`/`B` is DT and
 * `s`/`S` is SW. Edges come `step` ms apart, and a number is the ms before the next edge instead.
 * `start` gives the levels of CLK, DT and SW at time 0. One clockwise detent is `baBA`.
 */
export function sketch(text: string, { start = "111", step = 5 } = {}): Edge[] {
  const edges = [...start].map((digit, line): Edge => (
    { time: 0, line, level: digit === "1" ? 1 : 0 }
  ));
  let time = 0;
  for (const [, wait, letter] of text.matchAll(/([\d.]+)?\s*([abs])/gi)) {
    time += Math.round(Number(wait ?? step) * MS);
    const lower = letter!.toLowerCase();
    edges.push({ time, line: "abs".indexOf(lower), level: letter === lower ? 0 : 1 });
  }
  return edges;
}
