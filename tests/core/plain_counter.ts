// The oracle: a Gray-code counter with no filter and no memory.

const CLOCKWISE = ["11", "10", "00", "01"];

/** Its events. The knob starts at a detent, and a jump of both lines is no step. */
export function plainCounter(edges, edgesPerDetent = 4) {
  const levels = [];
  const events = [];
  let before, steps = 0;
  edges.forEach(({ time, line, level }, i) => {
    levels[line] = level;
    if (edges[i + 1]?.time === time) return;
    const state = CLOCKWISE.indexOf(`${levels[0]}${levels[1]}`);
    steps += [0, 1, 0, -1][(state - (before ?? state)) & 3];
    before = state;
    if (Math.abs(steps) < edgesPerDetent) return;
    events.push({ event: steps > 0 ? "R" : "L", time });
    steps = 0;
  });
  return events;
}
