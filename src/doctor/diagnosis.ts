// From a survey to findings, and to the settings that follow from them.
import { CLK, DT, LINE_NAMES, MS, SW } from "../core/edge.ts";
import { detentsOf } from "./detents.ts";
import type { PairSurvey, Survey } from "./survey.ts";

export interface Diagnosis {
  /** `null` where the evidence is too thin. */
  readonly edgesPerDetent: 1 | 2 | 4 | null;
  readonly restStates: string[];
  /** The way that most turns went, without `--invert`. */
  readonly direction: "R" | "L" | null;
  readonly turns: { R: number; L: number };
  readonly presses: number;
  readonly bounceMs: number;
  readonly dropOutMs: number;
  readonly problems: string[];
  readonly notes: string[];
  /** Lines to paste. */
  readonly settings: string[];
}

/** `asked` says that the user was asked for clockwise turns and a press. */
export function diagnose(survey: Survey, pins: readonly number[], asked: boolean): Diagnosis {
  const pair = encoderOf(survey.pairs);
  const detents = detentsOf(pair.stays);
  const turns = pair.turns[detents?.edgesPerDetent ?? 4];
  const direction = turns.R > 2 * turns.L ? "R" : turns.L > 2 * turns.R ? "L" : null;
  const problems = [...deadLines(survey, pair, asked), ...crossedLines(survey.pairs, pair)];
  const notes: string[] = [];
  const settings: string[] = [];

  if (pair !== survey.pairs[0]) {
    settings.push(...pair.lines.map((line, i) => `RENC_${LINE_NAMES[i]}_GPIO_PIN=${pins[line]}`));
  }
  if (detents) settings.push(`RENC_EDGES_PER_DETENT=${detents.edgesPerDetent}`);
  else {
    notes.push(
      "The evidence is too thin to tell the edges per detent: " +
        "turn eight or more detents, one at a time, with a pause after each.",
    );
  }
  if (asked && direction) settings.push(`RENC_INVERT=${direction === "L" ? 1 : 0}`);
  else if (direction === "L") notes.push("If these turns were clockwise, set RENC_INVERT=1.");
  if (pair.longestDropOut > 0) {
    notes.push("The contacts are worn. The decoder adapts to that; leave RENC_DEBOUNCE_MS unset.");
  }
  const button = survey.lines[pair.lines[SW]!]!;
  if (button.edges > 1 && button.time[0]! > 2 * button.time[1]!) {
    notes.push("SW is low most of the time. If the button was up then, it is active-high.");
    if (asked) settings.push("RENC_SW_ACTIVE_HIGH=1");
  }

  const bounce = Math.max(...[CLK, DT].map((i) => survey.lines[pair.lines[i]!]!.longestBounce));
  return {
    edgesPerDetent: detents?.edgesPerDetent ?? null,
    restStates: detents?.restStates ?? [],
    direction,
    turns,
    presses: pair.presses,
    bounceMs: Number((bounce / MS).toFixed(2)),
    dropOutMs: Number((pair.longestDropOut / MS).toPrecision(2)),
    problems,
    notes,
    settings,
  };
}

/** The pair as wired, unless another goes through whole cycles far more often. */
function encoderOf(pairs: PairSurvey[]): PairSurvey {
  return pairs.reduce((best, pair) => pair.cycles > 2 * best.cycles + 1 ? pair : best);
}

function deadLines(survey: Survey, pair: PairSurvey, asked: boolean): string[] {
  const [clk, dt, sw] = pair.lines.map((line) => ({
    name: LINE_NAMES[line],
    ...survey.lines[line]!,
  }));
  const problems = [[clk!, dt!], [dt!, clk!]].flatMap(([line, other]) => {
    // Next to a line that works, a few edges are noise.
    if (other!.edges < 4 || line!.edges > other!.edges / 20 || pair.cycles > 0) return [];
    return line!.time[0]! > line!.time[1]!
      ? `${line!.name} is stuck low: look for a short to ground, or a missing pull-up.`
      : `${line!.name} is dead: it stays high while ${other!.name} moves. Check its wire and pin.`;
  });
  if (clk!.edges + dt!.edges === 0 && (asked || sw!.edges === 0)) {
    problems.push("Neither CLK nor DT changed: check the pins and the knob's ground wire.");
  }
  if (sw!.level === 0 && sw!.edges === 0) {
    problems.push(`${sw!.name} is stuck low: it is shorted, or the button is active-high.`);
  } else if (asked && sw!.level === 1 && sw!.edges === 0) {
    problems.push(`${sw!.name} never changed: if you pressed the button, check its wire and pin.`);
  }
  return problems;
}

function crossedLines(pairs: PairSurvey[], encoder: PairSurvey): string[] {
  const buttonPin = (pair: PairSurvey) => LINE_NAMES[pair.lines[SW]!];
  if (encoder !== pairs[0]) {
    return [`The button is wired to the ${buttonPin(encoder)} pin, and an encoder line to SW.`];
  }
  return pairs.slice(1).filter((pair) => pair.cycles >= Math.max(2, 0.9 * encoder.cycles))
    .map((pair) => `SW follows ${buttonPin(pair)}: the button's pin is wired to that encoder pin.`);
}
