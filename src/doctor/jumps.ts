// Finds the faults that make lines change at the same moment, which an encoder's lines never do.
//
//              sound               tied together        common pin swapped
//     CLK   ‾‾‾‾\_____/‾‾        ‾‾‾‾\_____/‾‾‾‾        ‾‾‾‾‾‾\___/‾‾‾‾
//     DT    ‾\_____/‾‾‾‾‾        ‾‾‾‾\_____/‾‾‾‾        ‾‾‾\______/‾‾‾‾
//
// With a swapped common pin, one contact reaches ground only through the other. So its line can be
// closed only while the other line is, and one of the states 10 and 01 never occurs.
import { CLK, DT, type Edge, MS, SW } from "../core/edge.ts";
import { SPIKE } from "../core/spikes.ts";
import { RUN_GAP } from "./moves.ts";

/**
 * Tied lines still differ for a moment at each edge. A state that lasts longer than this is real.
 */
const LONGEST_SKEW = 0.5 * MS;
/** Lines are tied only if they have changed together this often. */
const MIN_JUMPS = 4;

/** CLK and DT had these levels, such as "10", for `length` ns from `time` on. */
interface State {
  readonly levels: string;
  readonly time: number;
  readonly length: number;
}

/** Whether most changes of every line came together with changes of both other lines. */
export function areAllThreeTied(edges: readonly Edge[]): boolean {
  const changedAt = [-Infinity, -Infinity, -Infinity];
  const changes = [0, 0, 0];
  let together = 0;
  for (const { time, line } of edges) {
    changedAt[line] = time;
    changes[line]!++;
    if (time - Math.min(...changedAt) < SPIKE) together++;
  }
  // Each line's first edge only gives its level, and those three come together too.
  return together > MIN_JUMPS && together > Math.max(...changes) / 2;
}

/** Whether CLK and DT jump between 00 and 11, and hardly ever differ. */
export function areTied(edges: readonly Edge[]): boolean {
  const states = statesIn(edges);
  const jumps = states.filter((state, i) => isJump(states[i - 1], state));
  // Chatter makes many jumps at one edge of a contact. Those count once here.
  const separateJumps = jumps.filter(({ time }, i) => !(time - jumps[i - 1]?.time! <= RUN_GAP));
  const timesApart = states.filter(isApart).length;
  return jumps.length >= MIN_JUMPS && timesApart <= separateJumps.length / 10;
}

/**
 * Returns 10 or 01, if the lines nearly always skip that state. `times` counts the jumps between 00
 * and 11 that follow a visit to the other of those two states.
 */
export function skippedState(
  edges: readonly Edge[],
): { levels: string; times: number } | undefined {
  const states = statesIn(edges);
  const visits = states.filter(isApart);
  const visitsOf = (levels: string) => visits.filter((state) => state.levels === levels).length;
  const levels = visitsOf("01") < visitsOf("10") ? "01" : "10";
  let [times, wereApart, last] = [0, false, states[0]];
  states.forEach((state, i) => {
    // One line of a jump may be a little ahead. Beside a long state, that is not a fast turn.
    const from = Math.max(last!.length, state.length) > RUN_GAP ? last : states[i - 1];
    if (isApart(state)) wereApart = true;
    else if (wereApart && isJump(from, state)) [times, wereApart] = [times + 1, false];
    if (isApart(state) || state.levels[0] === state.levels[1]) last = state;
  });
  return visitsOf(levels) < times / 10 ? { levels, times } : undefined;
}

/** The states that lasted longer than a spike. The last one has no end. */
export function statesIn(edges: readonly Edge[]): State[] {
  const encoderEdges = edges.filter(({ line }) => line !== SW);
  const levels: Edge["level"][] = [null, null];
  return encoderEdges.flatMap(({ time, line, level }, i) => {
    levels[line] = level;
    const length = (encoderEdges[i + 1]?.time ?? Infinity) - time;
    return length > SPIKE ? { levels: `${levels[CLK]}${levels[DT]}`, time, length } : [];
  });
}

function isApart({ levels, length }: State): boolean {
  return (levels === "10" || levels === "01") && length > LONGEST_SKEW;
}

/** In a very fast spin some states are as short as spikes, so one of the two must have lasted. */
function isJump(from: State | undefined, to: State): boolean {
  const path = `${from?.levels} ${to.levels}`;
  return (path === "00 11" || path === "11 00") && Math.max(from!.length, to.length) > LONGEST_SKEW;
}
