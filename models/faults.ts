// Adds one fault of the wiring to a synthetic waveform from either model. A closed contact reads low.
import { type Edge, type Level, MS, opposite, SECOND, US } from "../src/core/edge.ts";
import { seeded } from "./synthetic.ts";

/** The line never changes: a loose wire leaves it at 1, and a short to ground at 0. */
export function withStillLine(edges: readonly Edge[], line: number, level: Level): Edge[] {
  return withLine(edges, line, [{ time: 0, line, level }]);
}

/** The line is on a pin that carries a clock. */
export function withClock(edges: readonly Edge[], line: number, hertz: number): Edge[] {
  return withLine(edges, line, toggles(edges, line, () => SECOND / hertz / 2));
}

/** The line's wire is off and it has no pull-up, so it changes at random, every 0.05 to 10 ms. */
export function withFloatingPin(edges: readonly Edge[], line: number, seed: number): Edge[] {
  const random = seeded(seed);
  return withLine(edges, line, toggles(edges, line, () => 50 * US * 200 ** random(0, 1)));
}

/** The line is connected but has no pull-up, so it floats only while its contact is open. */
export function withoutPullUp(edges: readonly Edge[], line: number, seed: number): Edge[] {
  const noise = edgesOf(withFloatingPin(edges, line, seed), line);
  return withLine(edges, line, lowIfEither(edgesOf(edges, line), noise, line));
}

/** The line opens `ms` late, and not at all if its contact closes again before then. */
export function withCapacitor(edges: readonly Edge[], line: number, ms: number): Edge[] {
  const delayed = edgesOf(edges, line).flatMap((edge, i, own) => {
    if (i === 0 || edge.level === 0) return edge;
    const time = edge.time + Math.round(ms * MS);
    return time < (own[i + 1]?.time ?? Infinity) ? { ...edge, time } : [];
  });
  return withLine(edges, line, changesAmong(delayed));
}

/** The other line's outer pin is on ground, so `line` is low only while both contacts are closed. */
export function withSwappedCommonPin(edges: readonly Edge[], line: number): Edge[] {
  const inverted = (some: Edge[]) =>
    some.map((edge) => ({ ...edge, level: opposite(edge.level!) }));
  const [clk, dt] = [0, 1].map((one) => inverted(edgesOf(edges, one)));
  return withLine(edges, line, inverted(lowIfEither(clk!, dt!, line)));
}

function edgesOf(edges: readonly Edge[], line: number): Edge[] {
  return edges.filter((edge) => edge.line === line);
}

function withLine(edges: readonly Edge[], line: number, replacement: Edge[]): Edge[] {
  return [...edges.filter((edge) => edge.line !== line), ...replacement]
    .sort((a, b) => a.time - b.time);
}

/** Changes for as long as the waveform lasts, and for a second more. */
function toggles(edges: readonly Edge[], line: number, gap: () => number): Edge[] {
  const made: Edge[] = [];
  for (let time = 0; time < edges.at(-1)!.time + SECOND; time += Math.round(gap())) {
    made.push({ time, line, level: made.length % 2 ? 0 : 1 });
  }
  return made;
}

/** The edges of a line that is low whenever one of two signals is. Both start at time 0. */
function lowIfEither(first: Edge[], second: Edge[], line: number): Edge[] {
  const levels = [first[0]!.level, second[0]!.level];
  const both = [first, second].flatMap((own, i) => own.map((edge) => ({ ...edge, line: i })));
  return changesAmong(
    both.sort((a, b) => a.time - b.time).map((edge): Edge => {
      levels[edge.line] = edge.level;
      return { time: edge.time, line, level: levels.includes(0) ? 0 : 1 };
    }),
  );
}

function changesAmong(edges: Edge[]): Edge[] {
  return edges.filter(({ level }, i) => level !== edges[i - 1]?.level);
}
