// Decides what is wrong with a knob's lines. `doctor`, `setup`, `status` and the daemon's log all
// ask this one pure function, and differ only in how much evidence they have.
//
// A fault makes the lines show signs of other faults too: a clock on DT makes CLK look dead. So the
// rules for the encoder are tried in a fixed order, and only the first fault is reported. A finding
// that a sound knob could also cause is a note, and not a problem.
import { CLK, DT, type Edge, SECOND, SW } from "../core/edge.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { type Activity, MOVES_OF_A_NUDGE, openLevelOf } from "./activity.ts";
import * as say from "./causes.ts";
import { areAllThreeTied, areTied, skippedState } from "./jumps.ts";
import { latenessOf } from "./late_opens.ts";

/** A line is dead if the other moves this often without it. Few people nudge a knob ten times. */
export const MOVES_OF_A_TURN = 10 * MOVES_OF_A_NUDGE;
/** If the still line has never changed at all, fewer moves of the other line prove it dead. */
const MOVES_OF_A_FIRST_TURN = 8 * MOVES_OF_A_NUDGE;
/** Two jumps over the same state give a note, and five give a problem. */
const SKIPS_FOR_NOTE = 2, SKIPS_FOR_PROBLEM = 5;
/** A button that is down for longer than this counts as stuck. */
const LONGEST_PRESS = 60 * SECOND;

/** What is known about the lines. A rule is skipped if its evidence is missing. */
export interface Evidence {
  readonly wiring: Wiring;
  /** The time on the clock of the edges. */
  readonly now: number;
  /** The running counts of CLK, DT and SW. */
  readonly lines?: readonly Activity[];
  /** Storms that ended before this time are ignored. */
  readonly since?: number;
  /** The edges themselves. Judging them takes too long for the daemon. */
  readonly edges?: readonly Edge[];
  /** The whole cycles that the other two lines made, if the button is taken to be CLK, DT or SW. */
  readonly cyclesWithButtonOn?: readonly number[];
  /** The waveform is over, and was made to show the knob. A daemon's knob may just be idle. */
  readonly isRecording?: boolean;
  /** The user was asked to turn the knob and to press it. */
  readonly asked?: boolean;
  /** How many detents the user was asked for, or says that a recording has. */
  readonly detents?: number;
}

export interface Verdict {
  /**
   * The fault that keeps CLK and DT from being counted, if there is one. It is the first problem.
   */
  readonly fault?: "storm" | "tied" | "still" | "common pin" | "capacitor";
  readonly problems: string[];
  readonly notes: string[];
  /** The line that the button is really wired to. */
  readonly buttonLine: number;
}

type Finding = Partial<Omit<Verdict, "buttonLine">>;

export function judgeLines(evidence: Evidence): Verdict {
  const noise = storms(evidence) ?? tiedLines(evidence);
  if (noise) return { problems: [], notes: [], ...noise, buttonLine: SW };

  const buttonLine = buttonLineOf(evidence);
  const findings = buttonLine === SW
    ? [stillLines, swappedCommonPin, capacitor, looseWire].map((rule) => rule(evidence))
    : [{ problems: [say.buttonOnEncoderPin(buttonLine)] }];
  const encoder = findings.find((one) => one?.problems) ?? findings.find((one) => one?.notes);
  const { fault, problems = [], notes = [] }: Finding = encoder ?? {};
  // A trial stops at a fault of the encoder, so the user may not have got as far as the press.
  const expectsPress = evidence.asked === true && !fault;
  const ofButton = buttonProblems(evidence, buttonLine, expectsPress);
  return { fault, problems: [...problems, ...ofButton], notes, buttonLine };
}

function storms({ lines = [], since = -Infinity }: Evidence): Finding | undefined {
  const problems = lines.flatMap(({ storm }, line) =>
    storm && storm.to > since ? say.stormOn(line, storm) : []
  );
  return problems.length > 0 ? { fault: "storm", problems } : undefined;
}

function tiedLines({ edges = [] }: Evidence): Finding | undefined {
  if (areAllThreeTied(edges)) return { fault: "tied", problems: [say.tiedLines("CLK, DT and SW")] };
  if (areTied(edges)) return { fault: "tied", problems: [say.tiedLines("CLK and DT")] };
}

/** The button is on SW, unless SW and an encoder pin make far more cycles than CLK and DT do. */
function buttonLineOf({ cyclesWithButtonOn: cycles }: Evidence): number {
  if (!cycles) return SW;
  return [DT, CLK].reduce((best, line) => cycles[line]! > 2 * cycles[best]! + 1 ? line : best, SW);
}

function stillLines(evidence: Evidence): Finding | undefined {
  const { lines, wiring, asked, isRecording } = evidence;
  // A button alone has no levels for CLK and DT.
  if (!lines || (lines[CLK]!.level ?? lines[DT]!.level) === undefined) return undefined;
  const [clk, dt, sw] = lines.map(({ changes }) => changes);
  // A recording with only presses in it may be meant as a test of the button.
  const expectsTurn = asked || (isRecording && sw === 0);
  if (expectsTurn && clk === 0 && dt === 0) {
    return { fault: "still", problems: [say.bothLinesStill(wiring)] };
  }
  for (const line of [CLK, DT]) {
    const { hasMoved, level = openLevelOf(line, wiring) } = lines[line]!;
    const { movesAlone: moves, movesAloneUnpressed } = lines[1 - line]!;
    // If we asked for a turn, or the user gave --detents, then moves near a press count too.
    const turningMoves = asked || evidence.detents ? moves : movesAloneUnpressed;
    if (turningMoves >= (hasMoved ? MOVES_OF_A_TURN : movesThatProveATurn(evidence))) {
      return { fault: "still", problems: [say.stillLine(line, level, wiring)] };
    }
    if (!hasMoved && moves >= MOVES_OF_A_NUDGE) return { notes: [say.stillLineSoFar(line, level)] };
  }
}

/**
 * With one line dead, a turn looks just like nudges. So fewer moves are enough if we asked for a
 * turn, or the user gave --detents.
 */
function movesThatProveATurn({ asked, detents = 0 }: Evidence): number {
  // The user may not have done what was asked, so two nudges are still not enough.
  if (asked) return 2 * MOVES_OF_A_NUDGE + 1;
  // Two detents move both lines of any knob.
  return detents >= 2 ? 1 : MOVES_OF_A_FIRST_TURN;
}

/** A wire that comes and goes looks just like a row of nudges, so this is only a note. */
function looseWire({ lines = [], since = -Infinity }: Evidence): Finding | undefined {
  const notes = lines.flatMap(({ lastSolo }, line) =>
    lastSolo && lastSolo.at > since ? say.movedAlone(line, lastSolo.moves) : []
  );
  return notes.length > 0 ? { notes } : undefined;
}

function swappedCommonPin({ edges = [], wiring }: Evidence): Finding | undefined {
  const skipped = skippedState(edges);
  if (!skipped || skipped.times < SKIPS_FOR_NOTE) return undefined;
  const messages = [say.swappedCommonPin(skipped.levels, wiring)];
  return skipped.times >= SKIPS_FOR_PROBLEM
    ? { fault: "common pin", problems: messages }
    : { notes: messages };
}

function capacitor({ edges = [], wiring }: Evidence): Finding | undefined {
  const lateness = latenessOf(edges, openLevelOf(CLK, wiring));
  if (!lateness) return undefined;
  const most = Math.max(...lateness);
  const lateLines = [CLK, DT].filter((line) => lateness[line]! > most / 3);
  return { fault: "capacitor", problems: [say.lateOpens(lateLines, most)] };
}

function buttonProblems(evidence: Evidence, buttonLine: number, expectsPress: boolean): string[] {
  const { lines, wiring, now, cyclesWithButtonOn: cycles } = evidence;
  const button = lines?.[buttonLine];
  if (button?.level === undefined) return [];
  const isDown = button.level !== openLevelOf(SW, wiring);
  if (isDown && now - button.changedAt > LONGEST_PRESS) return [say.heldButton(buttonLine, wiring)];
  if (expectsPress && button.changes === 0) return [say.stillButton(buttonLine)];
  if (!cycles || buttonLine !== SW) return [];
  // If SW can stand in for an encoder line and give as many cycles, it is a copy of that line.
  const copied = [CLK, DT].filter((line) => cycles[line]! >= Math.max(2, 0.9 * cycles[SW]!));
  return copied.map(say.buttonFollows);
}
