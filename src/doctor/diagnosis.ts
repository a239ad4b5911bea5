// Turns a survey into the doctor's findings, and into the settings that the knob needs.
import { BOUNCE, CLK, DT, type Edge, type Level, MS, opposite, SW } from "../core/edge.ts";
import type { Geometry } from "../core/geometry.ts";
import { STATES } from "../core/phase.ts";
import { variableOf } from "../settings/options.ts";
import type { Key } from "../settings/table.ts";
import { openLevelOf } from "./activity.ts";
import { buttonBounceOf, longestBounce } from "./bounce.ts";
import { seen, wordFor } from "./causes.ts";
import {
  allTurns,
  detentAtOf,
  GEOMETRIES,
  geometryFromCount,
  geometryFromPauses,
  restStatesOf,
} from "./geometry.ts";
import { judgeLines } from "./judge.ts";
import { MAX_KEPT, type PairSurvey, type Survey } from "./survey.ts";

export interface Diagnosis {
  /** `null` if the waveform does not show it. */
  readonly edgesPerDetent: 1 | 2 | 4 | null;
  readonly restStates: string[];
  /** The direction of most turns, without `--invert`. */
  readonly direction: "R" | "L" | null;
  readonly turns: { R: number; L: number };
  readonly presses: number;
  readonly bounceMs: number;
  readonly buttonBounceMs: number;
  readonly dropOutMs: number;
  /** How often both lines changed at once. */
  readonly jumps: number;
  readonly problems: string[];
  readonly notes: string[];
  readonly settings: Advised;
}

/** The settings that the knob needs. */
export type Advised = { -readonly [Name in Key]?: number | string };

/** What is known besides the waveform. */
export interface Trial {
  /** The pins of CLK, DT and SW. A line that the knob lacks is `undefined`. */
  readonly pins: readonly (number | undefined)[];
  /** The user was asked for clockwise turns and a press. */
  readonly asked?: boolean;
  /** How many detents the knob was turned, in both directions together. */
  readonly detents?: number;
}

/** The functions below add to this as they go. */
interface Advice {
  readonly notes: string[];
  readonly settings: Advised;
}

export function diagnose(survey: Survey, { pins, asked = false, detents }: Trial): Diagnosis {
  const evidence = { ...survey.evidence, isRecording: true, asked, detents };
  const { fault, problems, notes, buttonLine } = judgeLines(evidence);
  const pair = survey.pairWithButtonOn(buttonLine);
  const advice: Advice = { notes, settings: {} };
  if (buttonLine !== SW && pins[SW] !== undefined) {
    const [clkGpioPin, dtGpioPin, swGpioPin] = pair.lines.map((line) => pins[line]);
    Object.assign(advice.settings, { clkGpioPin, dtGpioPin, swGpioPin });
  }

  const canCount = !fault && pins[CLK] !== undefined;
  const geometry = canCount ? findGeometry(pair, detents, advice) : undefined;
  const turns = pair.turnsWith(geometry ?? usualGeometry(pair));
  const direction = turns.R > 2 * turns.L ? "R" : turns.L > 2 * turns.R ? "L" : null;
  if (canCount && direction) adviseOnDirection(direction, asked, advice);
  if (canCount || fault === "common pin") adviseOnContacts(pair, advice);

  // With these faults, even the bounce and the presses that the lines show are not real.
  const isNoise = fault === "storm" || fault === "tied";
  const bounce = isNoise ? 0 : longestBounce(survey.edges, [pair.lines[CLK]!, pair.lines[DT]!]);
  const buttonBounce = isNoise ? 0 : adviseOnButton(survey, buttonLine, asked, advice);
  const contradictsCount = canCount && detents !== undefined && !geometry;
  return {
    edgesPerDetent: geometry?.edgesPerDetent ?? null,
    restStates: geometry ? restStatesOf(geometry) : [],
    direction,
    turns,
    presses: pair.presses,
    bounceMs: Number((bounce / MS).toFixed(2)),
    buttonBounceMs: Number((buttonBounce / MS).toFixed(2)),
    dropOutMs: fault ? 0 : Number((pair.longestDropOut / MS).toPrecision(2)),
    jumps: pair.jumps,
    problems,
    notes,
    settings: contradictsCount ? {} : advice.settings,
  };
}

/** The settings as lines to paste, for the knob of this name. */
export function linesToPaste(settings: Advised, knob = ""): string[] {
  return Object.entries(settings).map(([key, value]) => `${variableOf(key, knob)}=${value}`);
}

function findGeometry(
  pair: PairSurvey,
  detents: number | undefined,
  { notes, settings }: Advice,
): Geometry | undefined {
  if (pair.stays.length >= MAX_KEPT) {
    notes.push(`Only the first ${MAX_KEPT} steps were used to find the detents.`);
  }
  const geometry = detents ? findByCount(pair, detents, notes) : findByPauses(pair, notes);
  if (!geometry) return undefined;
  settings.edgesPerDetent = geometry.edgesPerDetent;
  // The decoder finds a detent at 11 or 00 by itself.
  const detentAt = detentAtOf(geometry);
  if (detentAt !== "11" && detentAt !== "00") settings.detentAt = detentAt;
  return geometry;
}

function findByCount(pair: PairSurvey, detents: number, notes: string[]): Geometry | undefined {
  const geometry = geometryFromCount(pair, detents, pair.longestDropOut > 0);
  if (!geometry) {
    notes.push(seen(
      `No setting counts ${detents} detents in this signal, so none can be recommended`,
      "the knob was turned by another number of detents, counting both directions",
      "a capacitor or dirt on the contacts makes turns get lost",
      "this is not a quadrature encoder",
    ));
    return undefined;
  }
  const counted = allTurns(pair, geometry);
  if (counted !== detents) {
    notes.push(`These settings count ${counted} detents, and not ${detents}.`);
  }
  return geometry;
}

function findByPauses(pair: PairSurvey, notes: string[]): Geometry | undefined {
  const geometry = pulsesSeparately(pair) ? undefined : geometryFromPauses(pair);
  if (!geometry) {
    notes.push(
      "The evidence is too thin to tell the edges per detent. Turn ten detents one at a time, " +
        "with a pause after each, and give --detents 10.",
    );
  } else if (geometry.edgesPerDetent < 4) {
    notes.push(
      "The edges per detent were guessed from the pauses alone. The guess is too low if the knob " +
        "was held between detents. To be sure, count the detents and give --detents.",
    );
  }
  return geometry;
}

/** Four edges per detent, resting at 00 if the knob started there, and otherwise at 11. */
function usualGeometry(pair: PairSurvey): Geometry {
  const rest = pair.stays[0]?.angle === 2 ? 2 : 0;
  return GEOMETRIES.find(({ first }) => first === rest)!;
}

function adviseOnDirection(direction: "R" | "L", asked: boolean, advice: Advice): void {
  if (asked) advice.settings.invert = direction === "L" ? 1 : 0;
  else if (direction === "L") {
    advice.notes.push("If these turns were clockwise, set RENC_INVERT=1.");
  }
}

function adviseOnContacts(pair: PairSurvey, { notes }: Advice): void {
  const { longestDropOut, jumps, moves } = pair;
  if (longestDropOut > 0) {
    const finding = seen(
      "Closed contacts dropped out while the knob moved",
      "they are worn or dirty",
      "a wire is loose",
    );
    notes.push(`${finding} The decoder adapts to that, so leave RENC_DEBOUNCE_MS unset.`);
  }
  if (jumps >= 3 && jumps > moves / 10) {
    const finding = `CLK and DT often jump at once (${jumps} of ${moves} changes). ` +
      "A jump from one detent to the next has no direction, and is not counted";
    // The judge of the lines already names the causes of jumps that skip 10 or 01.
    const isExplained = missingStates(pair).some((state) => state === "10" || state === "01");
    notes.push(
      isExplained ? `${finding}.` : seen(
        finding,
        "only one line has a capacitor",
        "the recording has too low a sample rate",
        "the encoder is made that way",
      ),
    );
  } else if (pulsesSeparately(pair)) {
    notes.push(seen(
      `CLK and DT each pulse, but never read ${missingStates(pair)[0]}`,
      "the knob has one contact for each direction, and this program needs a quadrature encoder",
      "the knob was only rocked, and never turned",
    ));
  }
}

function missingStates({ stays }: PairSurvey): string[] {
  // When both lines jump, one is a little ahead. The state in between is far shorter than a bounce.
  const lasting = stays.filter(({ length }) => length > BOUNCE / 4);
  const visited = new Set(lasting.map(({ angle }) => angle & 3));
  return STATES.filter((_, quarter) => !visited.has(quarter));
}

/** Whether the knob only goes one step to either side of one state, and never through a cycle. */
function pulsesSeparately(pair: PairSurvey): boolean {
  return pair.jumps === 0 && pair.cycles === 0 && pair.moves >= 8 &&
    missingStates(pair).length === 1;
}

/** Returns the button's longest bounce, in ns. */
function adviseOnButton(survey: Survey, line: number, asked: boolean, advice: Advice): number {
  const edges = survey.edges.filter((edge) => edge.line === line);
  const up = openLevelOf(SW, survey.wiring), down = opposite(up);
  const timeAt = (level: Level) => timeAtLevel(edges, level, survey.now);
  const wasPressed = survey.lines[line]!.changes > 1;
  if (wasPressed && timeAt(down) > 2 * timeAt(up)) {
    const kind = down ? "not active-high" : "active-high";
    advice.notes.push(
      `SW is ${wordFor(down)} most of the time. If the button was up then, it is ${kind}.`,
    );
    // In a recording, the button may really have been held down for most of the time.
    if (asked) advice.settings.swActiveHigh = up;
  }
  const { longest, debounceMs } = buttonBounceOf(edges, survey.wiring.swActiveHigh);
  if (debounceMs) {
    advice.notes.push(seen(
      "Some presses were too short for a finger",
      "the button bounces for longer than its debounce time",
    ));
    advice.settings.buttonDebounceMs = debounceMs;
  }
  return longest;
}

function timeAtLevel(edges: readonly Edge[], level: Level, end: number): number {
  let total = 0;
  edges.forEach((edge, i) => {
    if (edge.level === level) total += (edges[i + 1]?.time ?? end) - edge.time;
  });
  return total;
}
