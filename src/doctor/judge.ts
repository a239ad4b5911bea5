// Decides what is wrong with a knob's lines. `doctor`, `setup`, `status`, `replay` and the daemon's
// log all ask this one pure function, and differ only in how much evidence they have.
//
// A fault makes the lines show signs of other faults too: a clock on DT makes CLK look dead. So the
// rules for the encoder are tried in a fixed order, and only the first fault is reported. A finding
// that a sound knob could also cause is a note, and not a problem.
import { CLK, DT, type Edge, SECOND, SW } from "../core/edge.ts";
import type { Bias } from "../core/options.ts";
import { biasOf, type Wiring } from "../gpio/wiring.ts";
import { type Activity, MOVES_OF_A_NUDGE, openLevelOf } from "./activity.ts";
import { hasDropOuts } from "./blinks.ts";
import * as say from "./causes.ts";
import { areAllThreeTied, areTied, skippedState } from "./jumps.ts";
import { latenessOf } from "./late_opens.ts";

/** A line is dead if the other moves this often without it. Few people nudge a knob ten times. */
export const MOVES_OF_A_TURN = 10 * MOVES_OF_A_NUDGE;
/** If the still line has never changed at all, fewer moves of the other line prove it dead. */
const MOVES_OF_A_FIRST_TURN = 8 * MOVES_OF_A_NUDGE;
/** Two jumps over the same state give a note, and five give a problem. */
const SKIPS_FOR_NOTE = 2, SKIPS_FOR_PROBLEM = 5;
/** A press that nudges the knob can look like one cycle, so a knob in use needs this many. */
const CYCLES_IN_USE = 5;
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
  /** The edges come from a file that was made to show the knob. */
  readonly isRecording?: boolean;
  /** The edges come from everyday use, in which a knob may be pressed and never turned. */
  readonly isInUse?: boolean;
  /** The button may be a switch that stays down, such as a radio's power switch. */
  readonly mayStayDown?: boolean;
  /** The user was asked to turn the knob and to press it. */
  readonly asked?: boolean;
  /** How many detents the user was asked for, or says that a recording has. */
  readonly detents?: number;
}

export interface Verdict {
  /** The fault that keeps CLK and DT from being counted, if any. It is the first problem. */
  readonly fault?: "storm" | "tied" | "still" | "common pin" | "capacitor";
  readonly problems: string[];
  readonly notes: string[];
  /** The line that the button is really wired to. */
  readonly buttonLine: number;
  /** Contacts dropped out in the middle of turns, and no fault explains that. */
  readonly isWorn?: boolean;
  /** A contact does not show if its pin is pulled the way that it closes. This would show it. */
  readonly toTry?: { bias?: Bias; swBias: Bias; swActiveHigh?: 0 };
}

type Finding = Partial<Omit<Verdict, "buttonLine">>;

export function judgeLines(evidence: Evidence): Verdict {
  const noise = storms(evidence) ?? tiedLines(evidence);
  if (noise) return { problems: [], notes: [], ...noise, buttonLine: SW };

  const buttonLine = buttonLineOf(evidence);
  const { edges = [], wiring, asked = false } = evidence;
  const dropsOut = hasDropOuts(edges, openLevelOf(CLK, wiring));
  const rules = [bothLinesStill, stillLine, capacitor, swappedCommonPin, noCycle];
  // Drop-outs move one line alone, just as if the other had a loose wire.
  if (!dropsOut) rules.push(looseWire);
  const findings = buttonLine === SW
    ? rules.map((rule) => rule(evidence))
    : [{ problems: [say.buttonOnEncoderPin(buttonLine)] }];
  const encoder = findings.find((one) => one?.problems) ?? findings.find((one) => one?.notes);
  const { fault, problems = [], notes = [], toTry }: Finding = encoder ?? {};
  // A trial stops at a fault of the encoder, so the user may not have got as far as the press.
  const button = buttonFinding(evidence, buttonLine, asked && !fault);
  return {
    fault,
    problems: [...problems, ...button?.problems ?? []],
    notes,
    buttonLine,
    isWorn: problems.length === 0 && dropsOut,
    toTry: fault ? toTry : button?.toTry,
  };
}

function storms({ lines = [], since = -Infinity }: Evidence): Finding | undefined {
  const problems = lines.flatMap(({ storm }, line) =>
    storm && storm.to > since ? say.stormOn(line, storm) : []
  );
  return problems.length > 0 ? { fault: "storm", problems } : undefined;
}

function tiedLines({ edges = [], isRecording }: Evidence): Finding | undefined {
  const names = areAllThreeTied(edges) ? "CLK, DT and SW" : areTied(edges) && "CLK and DT";
  return names ? { fault: "tied", problems: [say.tiedLines(names, isRecording)] } : undefined;
}

/** The button is on SW, unless SW and an encoder pin make far more cycles than CLK and DT do. */
function buttonLineOf({ cyclesWithButtonOn: cycles, isInUse }: Evidence): number {
  if (!cycles || (isInUse && (cycles[SW]! > 0 || Math.max(...cycles) < CYCLES_IN_USE))) return SW;
  return [DT, CLK].reduce((best, line) => cycles[line]! > 2 * cycles[best]! + 1 ? line : best, SW);
}

function bothLinesStill(evidence: Evidence): Finding | undefined {
  const { lines: [clk, dt, sw] = [], wiring, asked, isRecording, detents } = evidence;
  // A button alone has no levels for CLK and DT.
  if ((clk?.level ?? dt?.level) === undefined || clk!.changes + dt!.changes > 0) return undefined;
  const messages = [say.bothLinesStill(wiring, sw!.hasMoved)];
  // A recording with only presses in it may be meant as a test of the button.
  const expectsTurn = asked || detents || (isRecording && sw!.changes === 0);
  if (!expectsTurn) return sw!.hasMoved ? { notes: messages } : undefined;
  const bias = openLevelOf(CLK, wiring) ? "pull-down" : "pull-up";
  const toTry = sw!.hasMoved ? { bias, swBias: biasOf(SW, wiring) } as const : undefined;
  return { fault: "still", problems: messages, toTry };
}

function stillLine(evidence: Evidence): Finding | undefined {
  const { lines, wiring, asked } = evidence;
  if (!lines) return undefined;
  for (const line of [CLK, DT]) {
    const { hasMoved, level = openLevelOf(line, wiring) } = lines[line]!;
    const { movesAlone: moves, movesAloneUnpressed } = lines[1 - line]!;
    // If we asked for a turn, or the user gave --detents, then moves near a press count too.
    const turningMoves = asked || evidence.detents ? moves : movesAloneUnpressed;
    if (turningMoves >= (hasMoved ? MOVES_OF_A_TURN : movesThatProveATurn(evidence))) {
      return { fault: "still", problems: [say.stillLine(line, lines, wiring)] };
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

function swappedCommonPin({ edges = [], wiring, isRecording }: Evidence): Finding | undefined {
  const skipped = skippedState(edges);
  if (!skipped || skipped.times < SKIPS_FOR_NOTE) return undefined;
  const messages = [say.jumps(wiring, isRecording, skipped.levels)];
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

/** Both lines pulsed twice or more, and still made no whole cycle. */
function noCycle({ lines, cyclesWithButtonOn: cycles }: Evidence): Finding | undefined {
  const encoder = lines?.slice(CLK, SW);
  if (cycles?.[SW] !== 0 || !encoder?.every(({ changes }) => changes >= 4)) return undefined;
  return { notes: [encoder.some(({ hasMoved }) => hasMoved) ? say.NO_CYCLE : say.ONLY_SPIKES] };
}

function buttonFinding(evidence: Evidence, line: number, wasAsked: boolean): Finding | undefined {
  const { lines = [], wiring, now, cyclesWithButtonOn: cycles } = evidence;
  const button = lines[line];
  if (button?.level === undefined) return undefined;
  const isPulledDown = button.level === 0 && !button.hasMoved && biasOf(SW, wiring) === "pull-down";
  const toTry = isPulledDown ? { swBias: "pull-up", swActiveHigh: 0 } as const : undefined;
  const isDown = button.level !== openLevelOf(SW, wiring);
  if (isDown && !evidence.mayStayDown && now - button.changedAt > LONGEST_PRESS) {
    return { problems: [say.heldButton(line, wiring, isPulledDown)], toTry };
  }
  if (wasAsked && button.changes === 0) {
    return { problems: [say.stillButton(line, lines, isPulledDown)], toTry };
  }
  if (!cycles || line !== SW) return undefined;
  // If SW can stand in for an encoder line and give as many cycles, it is a copy of that line.
  const copied = [CLK, DT].filter((line) => cycles[line]! >= Math.max(2, 0.9 * cycles[SW]!));
  return { problems: copied.map(say.buttonFollows) };
}
