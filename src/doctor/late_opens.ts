// Finds lines that open late, because a weak pull-up must first charge a capacitor.
//
//     CLK, sound   ‾‾\____/‾‾‾‾\____/‾‾‾‾\__
//     CLK, late    ‾‾\_______/‾\_______/‾\__
//
// In a quick turn such a line is closed for longer than it is open. Its edges then fall out of order
// with the other line's, so the knob seems to go back and forth. Worn contacts look much the same.
// The test is to move every open earlier by one fixed time: only with a capacitor does that put the
// edges back in order.
import { CLK, DT, type Edge, type Level, MS } from "../core/edge.ts";

/** A shorter level is bounce. */
const SHORTEST_LEVEL = 0.5 * MS;
/** A shorter delay does no harm, and chance can mimic it. */
const SHORTEST_DELAY = 1 * MS;
/** In a slower cycle, the knob's own changes of speed hide a delay. */
const QUICK_CYCLE = 60 * MS;
const MIN_REVERSALS = 6, MIN_CYCLES = 6;

/** How late CLK and DT each open, in ns, if that explains why their edges are out of order. */
export function latenessOf(edges: readonly Edge[], open: Level): number[] | undefined {
  const asSeen = inOrder([CLK, DT].flatMap((line) => withoutBounce(edges, line)));
  const lateness = [CLK, DT].map((line) => usualLateness(asSeen, line, open));
  const corrected = asSeen.map((edge) =>
    edge.level === open ? { ...edge, time: edge.time - lateness[edge.line]! } : edge
  );
  const reversals = reversalsIn(asSeen);
  const isExplained = reversals >= MIN_REVERSALS &&
    reversalsIn(inOrder(corrected)) < reversals / 3;
  return isExplained ? lateness : undefined;
}

/** One line's changes. Its first edge is left out, because that only gives its level. */
function withoutBounce(edges: readonly Edge[], line: number): Edge[] {
  const kept: Edge[] = [];
  for (const edge of edges.filter((edge) => edge.line === line).slice(1)) {
    if (edge.time - (kept.at(-1)?.time ?? -Infinity) < SHORTEST_LEVEL) kept.pop();
    else kept.push(edge);
  }
  return kept;
}

/** A sound contact opens half-way between two closes. This is the median delay after that point. */
function usualLateness(changes: readonly Edge[], line: number, open: Level): number {
  const own = changes.flatMap((edge, index) => edge.line === line ? { ...edge, index } : []);
  const delays = own.slice(1, -1).flatMap(({ time, level }, i) => {
    const [before, after] = [own[i]!, own[i + 2]!];
    // The other line changes twice in a real cycle, and not at all during most drop-outs.
    const isCycle = after.index - before.index > 2;
    const isQuick = after.time - before.time < QUICK_CYCLE;
    return level === open && isCycle && isQuick ? time - (before.time + after.time) / 2 : [];
  });
  if (delays.length < MIN_CYCLES) return 0;
  // A line that opens 3 ms late is never closed for less than 3 ms. A worn contact often is.
  const closedTimes = own.slice(1).flatMap(({ time, level }, i) =>
    level === open ? time - own[i]!.time : []
  );
  const delay = quantile(delays, 0.5);
  return delay > SHORTEST_DELAY && delay < quantile(closedTimes, 0.1) ? delay : 0;
}

/**
 * While a knob turns one way, its lines take turns. So a line that changes and then changes back
 * shows a reversal. Only quick reversals count, because a slow one is the user's.
 */
function reversalsIn(changes: readonly Edge[]): number {
  let [reversals, first] = [0, 0];
  changes.forEach(({ line, time }, i) => {
    if (line === changes[i + 1]?.line) return;
    // Chatter adds pairs of changes, so it does not alter whether their number is even.
    const hasChangedBack = (i - first + 1) % 2 === 0;
    if (hasChangedBack && time - changes[first]!.time < QUICK_CYCLE) reversals++;
    first = i + 1;
  });
  return reversals;
}

function inOrder(edges: readonly Edge[]): Edge[] {
  return edges.toSorted((a, b) => a.time - b.time);
}

function quantile(numbers: readonly number[], share: number): number {
  return numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length * share)]!;
}
