// From a survey to findings, and to the settings that follow from them.
import { BOUNCE, CLK, DT, MS, SW } from "../core/edge.ts";
import type { Geometry } from "../core/geometry.ts";
import { STATES } from "../core/phase.ts";
import { variableOf } from "../settings/options.ts";
import type { Key } from "../settings/table.ts";
import { bounceOf } from "./button.ts";
import { seen } from "./causes.ts";
import {
  detentAtOf,
  GEOMETRIES,
  geometryFromCount,
  geometryFromPauses,
  restStatesOf,
} from "./geometry.ts";
import { MOST_KEPT, type PairSurvey, type Survey } from "./survey.ts";
import {
  crossedLines,
  deadButton,
  deadEncoderLines,
  encoderOf,
  lateOpens,
  restlessLines,
  tiedLines,
} from "./wiring.ts";

export interface Diagnosis {
  /** `null` where the evidence is too thin. */
  readonly edgesPerDetent: 1 | 2 | 4 | null;
  readonly restStates: string[];
  /** The way that most turns went, without `--invert`. */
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

/** What is known beside the waveform. */
export interface Trial {
  /** The pins of CLK, DT and SW, as far as the knob has them. */
  readonly pins: readonly (number | undefined)[];
  /** The user was asked for clockwise turns and a press. */
  readonly asked?: boolean;
  /** How many detents the knob was turned, both ways together. */
  readonly detents?: number;
}

interface Advice {
  readonly notes: string[];
  readonly settings: Advised;
}

export function diagnose(survey: Survey, { pins, asked = false, detents }: Trial): Diagnosis {
  // Each of these faults makes the lines show others that are not there, so only the first is told.
  const restless = restlessLines(survey);
  const garbled = restless.length > 0 ? restless : [tiedLines(survey) ?? []].flat();
  const isGarbled = garbled.length > 0;
  const pair = isGarbled ? survey.pairs[0]! : encoderOf(survey);
  const turnable = pins[CLK] !== undefined;
  const late = isGarbled ? undefined : lateOpens(survey, pair);
  const dead = isGarbled
    ? garbled
    : late
    ? [late]
    : turnable
    ? deadEncoderLines(survey, pair, asked)
    : [];
  const advice: Advice = { notes: [], settings: {} };
  if (pair !== survey.pairs[0] && pins[SW] !== undefined) {
    const [clkGpioPin, dtGpioPin, swGpioPin] = pair.lines.map((line) => pins[line]);
    Object.assign(advice.settings, { clkGpioPin, dtGpioPin, swGpioPin });
  }

  const geometry = dead.length > 0 || !turnable ? undefined : findGeometry(pair, detents, advice);
  const turns = geometry ? pair.turnsWith(geometry) : likeliestTurns(pair);
  const direction = turns.R > 2 * turns.L ? "R" : turns.L > 2 * turns.R ? "L" : null;
  if (asked && direction) advice.settings.invert = direction === "L" ? 1 : 0;
  else if (direction === "L" && dead.length === 0) {
    advice.notes.push("If these turns were clockwise, set RENC_INVERT=1.");
  }
  if (!isGarbled && !late) adviseOnContacts(pair, advice);
  const buttonBounce = isGarbled ? 0 : adviseOnButton(survey, pair, asked, advice);

  const bounce = isGarbled
    ? 0
    : Math.max(...[CLK, DT].map((i) => survey.lines[pair.lines[i]!]!.longestBounce));
  const miswired = isGarbled
    ? []
    : [...deadButton(survey, pair, asked), ...crossedLines(survey, pair)];
  return {
    edgesPerDetent: geometry?.edgesPerDetent ?? null,
    restStates: geometry ? restStatesOf(geometry) : [],
    direction,
    turns,
    presses: pair.presses,
    bounceMs: Number((bounce / MS).toFixed(2)),
    buttonBounceMs: Number((buttonBounce / MS).toFixed(2)),
    dropOutMs: isGarbled || late ? 0 : Number((pair.longestDropOut / MS).toPrecision(2)),
    jumps: pair.jumps,
    problems: [...dead, ...miswired],
    notes: advice.notes,
    // A signal that does not have the detents that were counted is no ground for any setting.
    settings: detents && turnable && !geometry && dead.length === 0 ? {} : advice.settings,
  };
}

function findGeometry(
  pair: PairSurvey,
  detents: number | undefined,
  { notes, settings }: Advice,
): Geometry | undefined {
  if (pair.stays.length >= MOST_KEPT) {
    notes.push(`The detents were looked for in the first ${MOST_KEPT} steps only.`);
  }
  const turnsWith = (geometry: Geometry) => pair.turnsWith(geometry).R + pair.turnsWith(geometry).L;
  const counted = detents ? geometryFromCount(pair.stays, turnsWith, detents) : undefined;
  // A hand miscounts by one now and then, and worn contacts by more.
  const tolerance = pair.longestDropOut > 0 ? Infinity : Math.max(1, (detents ?? 0) / 10);
  if (detents && !(counted && Math.abs(turnsWith(counted) - detents) <= tolerance)) {
    notes.push(seen(
      `No kind of knob makes ${detents} detents of this signal, so there are no settings`,
      "that is not the number of detents that were turned, both ways together",
      "this is no quadrature encoder",
    ));
    return undefined;
  }
  const geometry = counted ??
    (pulsesApart(pair) ? undefined : geometryFromPauses(pair.stays, turnsWith));
  if (!geometry) {
    notes.push(
      "The evidence is too thin to tell the edges per detent: turn ten detents one at a time, " +
        "with a pause after each, and give --detents 10.",
    );
    return undefined;
  }
  if (!counted && geometry.edgesPerDetent < 4) {
    notes.push(
      "The edges per detent come from the pauses alone, and a hand that stops between detents " +
        "gives too few. To be sure, count the detents and give --detents.",
    );
  }
  if (counted && turnsWith(geometry) !== detents) {
    notes.push(`These settings count ${turnsWith(geometry)} detents, and not ${detents}.`);
  }
  settings.edgesPerDetent = geometry.edgesPerDetent;
  const detentAt = detentAtOf(geometry);
  if (detentAt !== "11" && detentAt !== "00") settings.detentAt = detentAt;
  return geometry;
}

/** The turns with four edges a detent, from the rest that the knob started at. */
function likeliestTurns(pair: PairSurvey): { R: number; L: number } {
  const rest = pair.stays[0]?.angle === 2 ? 2 : 0;
  return pair.turnsWith(GEOMETRIES.find(({ first }) => first === rest)!);
}

function adviseOnContacts(pair: PairSurvey, { notes }: Advice): void {
  const { longestDropOut, jumps, moves } = pair;
  if (longestDropOut > 0) {
    notes.push(
      seen(
        "Closed contacts dropped out while the knob moved",
        "they are worn or dirty",
        "a wire is loose",
      ) +
        " The decoder adapts to that; leave RENC_DEBOUNCE_MS unset.",
    );
  }
  const [missing] = missingStates(pair);
  if (jumps >= 3 && jumps > moves / 10) {
    notes.push(seen(
      `CLK and DT often jump at once (${jumps} of ${moves} changes)${
        missing ? `, and never read ${missing}` : ""
      }. ` +
        "A jump from one detent to the next has no direction, and is not counted",
      ...missing
        ? [
          "the encoder's common pin is swapped with an outer one, so put the common pin, usually the middle one, on ground",
        ]
        : [],
      "only one line has a capacitor",
      "the recording has too low a sample rate",
      "the encoder is made so",
    ));
  } else if (pulsesApart(pair)) {
    notes.push(seen(
      `CLK and DT each pulse, but never read ${missing}`,
      "the knob has one contact for each direction, and is no quadrature encoder, which this program needs",
      "it was only rocked, and never turned",
    ));
  }
}

function missingStates({ stays }: PairSurvey): string[] {
  // A jump that is not quite at once passes through a state, for far less than a bounce.
  const visited = new Set(
    stays.filter(({ length }) => length > BOUNCE / 4).map(({ angle }) => angle & 3),
  );
  return STATES.filter((_, quarter) => !visited.has(quarter));
}

/** The knob goes a step to either side of one state, and never round. */
function pulsesApart(pair: PairSurvey): boolean {
  return pair.jumps === 0 && pair.cycles === 0 && pair.moves >= 8 &&
    missingStates(pair).length === 1;
}

/** Gives the button's longest bounce. */
function adviseOnButton(survey: Survey, pair: PairSurvey, asked: boolean, advice: Advice): number {
  const { changes, time, edges } = survey.lines[pair.lines[SW]!]!;
  const down = Number(survey.swActiveHigh);
  if (changes > 1 && time[down]! > 2 * time[1 - down]!) {
    const [level, kind] = down ? ["high", "not active-high"] : ["low", "active-high"];
    advice.notes.push(`SW is ${level} most of the time. If the button was up then, it is ${kind}.`);
    if (asked) advice.settings.swActiveHigh = 1 - down;
  }
  const { longest, debounceMs } = bounceOf(edges, survey.swActiveHigh);
  if (debounceMs) {
    advice.notes.push(
      seen(
        "Some presses were too short for a finger",
        "the button bounces for longer than its debounce allows",
      ),
    );
    advice.settings.buttonDebounceMs = debounceMs;
  }
  return longest;
}

/** The settings as lines to paste, for the knob of this name. */
export function linesToPaste(settings: Advised, knob = ""): string[] {
  return Object.entries(settings).map(([key, value]) => `${variableOf(key, knob)}=${value}`);
}
