// Finds contacts that open late, as behind a capacitor that a weak pull-up must charge.
//
// In a quick turn such a line is closed for longer than it is open, and its edges fall out of order
// with the other line's, so the knob seems to go back and forth. Wear looks much the same. But if
// moving every open earlier by one fixed time puts the edges in order again, it is no wear.
import { type Edge, type Level, MS } from "../core/edge.ts";

/** A shorter level is bounce, and a longer cycle is no quick turn. */
const SHORTEST_LEVEL = 0.5 * MS, QUICK_CYCLE = 60 * MS;
const FEWEST_REVERSALS = 6;

/** How late the opens of each line are, in ns, if that explains the disorder. */
export function latenessOf(lines: readonly (readonly Edge[])[], open: Level): number[] | undefined {
  const changes = lines.map(withoutBounce);
  const lateness = changes.map((edges) => usualLateness(edges, open));
  const mended = changes.map((edges, line) =>
    edges.map((edge) => edge.level === open ? { ...edge, time: edge.time - lateness[line]! } : edge)
  );
  const reversals = reversalsIn(changes);
  return reversals >= FEWEST_REVERSALS && reversalsIn(mended) < reversals / 3
    ? lateness
    : undefined;
}

/** The changes, without the line's first level. */
function withoutBounce(edges: readonly Edge[]): Edge[] {
  const kept: Edge[] = [];
  for (const edge of edges.slice(1)) {
    if (edge.time - (kept.at(-1)?.time ?? -Infinity) < SHORTEST_LEVEL) kept.pop();
    else kept.push(edge);
  }
  return kept;
}

/** A sound contact is closed for half of each cycle. This is the median of what it has beyond that. */
function usualLateness(edges: readonly Edge[], open: Level): number {
  const excess = edges.flatMap(({ time, level }, i) => {
    const [from, to] = [edges[i - 1]?.time ?? NaN, edges[i + 1]?.time ?? NaN];
    return level === open && to - from < QUICK_CYCLE ? time - (from + to) / 2 : [];
  });
  return Math.max(0, excess.sort((a, b) => a - b)[excess.length >> 1] ?? 0);
}

/** While a knob goes one way, its lines change in turn. One that changes twice running is a reversal. */
function reversalsIn(lines: readonly Edge[][]): number {
  const edges = lines.flat().sort((a, b) => a.time - b.time);
  return edges.filter(({ line }, i) => line === edges[i - 1]?.line).length;
}
