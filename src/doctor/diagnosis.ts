// Turns a survey into the doctor's findings, and into the settings that the knob needs.
import { CLK, DT, type Edge, type Level, MS, opposite, SW } from "../core/edge.ts";
import type { Geometry } from "../core/geometry.ts";
import type { DecoderOptions } from "../core/options.ts";
import { variableOf } from "../settings/options.ts";
import type { Key } from "../settings/table.ts";
import { openLevelOf } from "./activity.ts";
import { BARE, WORN } from "./blinks.ts";
import { buttonBounceOf, longestBounce } from "./bounce.ts";
import { dropOuts, jumps, seen, wordFor } from "./causes.ts";
import { GEOMETRIES, geometryFrom, miscountOf, optionsFor, restStatesOf } from "./geometry.ts";
import { type Evidence, judgeLines, type Verdict } from "./judge.ts";
import { MAX_KEPT, type PairSurvey, type Survey } from "./survey.ts";

export interface Diagnosis extends Pick<Verdict, "problems" | "notes" | "toTry"> {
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
  readonly settings: Advised;
}

/** The settings that the knob needs. An empty value unsets one. */
export type Advised = { -readonly [Name in Key]?: number | string };

/** What is known besides the waveform. */
export interface Trial extends Pick<Evidence, "asked" | "detents"> {
  /** The pins of CLK, DT and SW. A line that the knob lacks is `undefined`. */
  readonly pins: readonly (number | undefined)[];
}

type Advice = Pick<Diagnosis, "notes" | "settings">;

/** A way to decode the knob, and what came of it when it was tried on the waveform. */
interface Attempt {
  readonly geometry?: Geometry;
  readonly options: DecoderOptions;
  readonly turns: { R: number; L: number };
  readonly longestDropOut: number;
  readonly givesCount: boolean;
}

const IF_CLOCKWISE = "If these turns were clockwise, set RENC_INVERT=1.";
/** A fixed debounce is tried at these multiples of the longest drop-out that could be measured. */
const DEBOUNCE_MARGINS = [1.1, 1.5];

export function diagnose(survey: Survey, { pins, asked = false, detents }: Trial): Diagnosis {
  const verdict = judgeLines({ ...survey.evidence, isRecording: !asked, asked, detents });
  const { fault, problems, notes, buttonLine } = verdict;
  const pair = survey.pairWithButtonOn(buttonLine);
  const advice: Advice = { notes, settings: {} };
  if (buttonLine !== SW && pins[SW] !== undefined) {
    const [clkGpioPin, dtGpioPin, swGpioPin] = pair.lines.map((line) => pins[line]);
    Object.assign(advice.settings, { clkGpioPin, dtGpioPin, swGpioPin });
  }
  if (!fault && notes.length === 0 && pair.jumps >= 3 && pair.jumps > pair.moves / 10) {
    notes.push(jumps(survey.wiring, !asked));
  }

  // A line that is still now may have counted detents before.
  const canCount = pair.moves > 0 && (!fault || (fault === "still" && pair.count > 0));
  const found = canCount ? bestAttempt(survey, pair, verdict, detents) : undefined;
  const { geometry, turns = pair.turns, longestDropOut = 0 } = found ?? {};
  const direction = turns.R > 2 * turns.L ? "R" : turns.L > 2 * turns.R ? "L" : null;
  if (found) adviseOnDecoding(survey, pair, found, detents, advice);
  if (found && direction && asked) advice.settings.invert = direction === "L" ? 1 : 0;
  if (found && direction === "L" && !asked) notes.push(IF_CLOCKWISE);
  const missesCount = found && detents && !found.givesCount;
  if (missesCount && !fault) problems.push(noSettingsCount(detents, found, asked));

  // With these faults, even the bounce and the presses that the lines show are not real.
  const isNoise = fault === "storm" || fault === "tied";
  const bounce = isNoise ? 0 : longestBounce(survey.edges, [pair.lines[CLK]!, pair.lines[DT]!]);
  const buttonBounce = isNoise ? 0 : adviseOnButton(survey, buttonLine, asked, advice);
  return {
    edgesPerDetent: geometry?.edgesPerDetent ?? null,
    restStates: geometry ? restStatesOf(geometry) : [],
    direction,
    turns,
    presses: pair.presses,
    bounceMs: Number((bounce / MS).toFixed(2)),
    buttonBounceMs: Number((buttonBounce / MS).toFixed(2)),
    dropOutMs: Number((longestDropOut / MS).toPrecision(2)),
    jumps: pair.jumps,
    problems,
    notes,
    settings: missesCount ? {} : advice.settings,
    toTry: verdict.toTry,
  };
}

/** The settings as lines to paste, for the knob of this name. */
export function linesToPaste(settings: Advised, knob = ""): string[] {
  return Object.entries(settings).map(([key, value]) => `${variableOf(key, knob)}=${value}`);
}

function bestAttempt(survey: Survey, pair: PairSurvey, judged: Verdict, detents = 0): Attempt {
  function attempt(geometry: Geometry | undefined, more?: DecoderOptions): Attempt {
    const options = { ...geometry && optionsFor(geometry), ...more };
    const tried = survey.replay(pair, options);
    const turns = tried?.turns ?? (geometry ? pair.turnsWith(geometry) : pair.turns);
    const motion = { stays: pair.stays, turnsWith: () => turns };
    const givesCount = geometry !== undefined && miscountOf(motion, geometry, detents) === 0;
    return { geometry, options, turns, givesCount, longestDropOut: (tried ?? pair).longestDropOut };
  }
  const usual = attempt(geometryFrom(pair, detents));
  if (!judged.isWorn) {
    // The judge misses a few drop-outs. But chatter cannot change where a knob ends up, nor the
    // count of the most common kind of knob. So if the correction mends either, there were drop-outs.
    if (!detents) return usual;
    const [bare, worn] = [attempt(usual.geometry, BARE), attempt(usual.geometry, WORN)];
    const endOf = ({ turns }: Attempt) => turns.R - turns.L;
    const mendsBare = !bare.givesCount && endOf(worn) !== endOf(bare);
    const mendsCount = !usual.givesCount && usual.geometry === GEOMETRIES[0];
    if (!worn.givesCount || !(mendsBare || mendsCount)) return usual;
  }
  // Drop-outs also hide where the knob rests, so each remedy finds the kind of knob anew.
  const remedy = (way: DecoderOptions) =>
    attempt(geometryFrom(survey.replay(pair, way) ?? pair, detents) ?? usual.geometry, way);
  const worn = remedy(WORN), { longestDropOut } = worn;
  if (!detents) return worn;
  const fixed = DEBOUNCE_MARGINS.map((margin) => Math.ceil(margin * longestDropOut / MS))
    .map((debounceMs) => ({ ...remedy({ debounceMs }), longestDropOut }));
  // Lost turns and false ones can add up to the count, but then the directions differ.
  const isLuck = fixed.some(({ givesCount, turns }) => givesCount && turns.R !== usual.turns.R);
  const exact = [worn, ...isLuck ? [] : [usual], ...fixed].filter(({ givesCount }) => givesCount);
  // A rare kind of knob can give the count by chance.
  return exact.find(({ options }) => !options.detentAt) ?? exact[0] ?? worn;
}

function noSettingsCount(detents: number, best: Attempt, asked: boolean): string {
  const { geometry, options, turns: { R, L } } = best;
  const nearest = linesToPaste(options as Advised).join(" and ");
  const finding = asked
    ? `That was not ${detents} detents, with any setting`
    : `No setting counts ${detents} detents in this signal`;
  return seen(
    geometry ? `${finding}. With ${nearest}, it is ${R + L}` : finding,
    "the knob was turned by another number of detents, counting both directions",
    "a capacitor or dirt on the contacts makes turns get lost",
    "this is not a quadrature encoder",
  );
}

function adviseOnDecoding(
  survey: Survey,
  pair: PairSurvey,
  { geometry, options, turns, longestDropOut, givesCount }: Attempt,
  detents: number | undefined,
  { notes, settings }: Advice,
): void {
  if (pair.stays.length >= MAX_KEPT) {
    notes.push(`Only the first ${MAX_KEPT} steps were used to find the detents.`);
  }
  if (!detents && !geometry) {
    notes.push(
      "The evidence is too thin to tell the edges per detent. Turn ten detents one at a time, " +
        "with a pause after each, and give --detents 10.",
    );
  } else if (!detents && geometry!.edgesPerDetent < 4) {
    notes.push(
      "The edges per detent were guessed from the pauses alone. The guess is too low if the knob " +
        "was held between detents. To be sure, count the detents and give --detents.",
    );
  }
  if (options.contacts || longestDropOut > 0) {
    notes.push(dropOuts(givesCount || !detents ? options : {}));
  }
  for (const [key, value] of Object.entries(options)) settings[key as Key] = `${value}`;
  if (!geometry) return;
  // The knob's present settings stay in force beside the advice, so one that spoils it must go.
  for (const key of ["detentAt", "debounceMs", "contacts"] as const) {
    if (survey.wiring[key] === undefined) continue;
    const together = { [key]: survey.wiring[key], ...options };
    const { R, L } = survey.replay(pair, together)?.turns ?? turns;
    if (R === turns.R && L === turns.L) options = together;
    else settings[key] = "";
  }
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
  const lengthOf = ({ time }: Edge, i: number) => (edges[i + 1]?.time ?? end) - time;
  return edges.reduce(
    (total, edge, i) => total + (edge.level === level ? lengthOf(edge, i) : 0),
    0,
  );
}
