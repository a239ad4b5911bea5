// Faults of the wiring that a survey shows.
import { CLK, DT, LINE_NAMES, MS, SW } from "../core/edge.ts";
import { heldButton, isRestless, restlessLine, seen, stillLine } from "./causes.ts";
import { latenessOf } from "./late_opens.ts";
import type { PairSurvey, Survey } from "./survey.ts";

const LOOSE_SUPPLY =
  "on a KY-040 module the + wire is off, so that its resistors tie the lines together: connect + to 3.3 V";

/** The pair as wired, unless another goes through whole cycles far more often. */
export function encoderOf({ pairs }: Survey): PairSurvey {
  return pairs.reduce((best, pair) => pair.cycles > 2 * best.cycles + 1 ? pair : best);
}

/** Lines that always change together, if there are any. No decoder can count such a knob. */
export function tiedLines({ lines, pairs }: Survey): string | undefined {
  const allThree = lines.reduce((sum, { changesWithAll }) => sum + changesWithAll, 0);
  if (allThree >= 4 && lines.every(({ changes }) => allThree > changes / 2)) {
    return seen("CLK, DT and SW move as one", LOOSE_SUPPLY, "the three are shorted together");
  }
  // Tied lines still differ for some microseconds at an edge, so only lasting states tell.
  const { jumps, stays } = pairs[0]!;
  const lasting = stays.filter(({ length }) => length > MS / 2);
  const apart = lasting.filter(({ angle }) => angle % 2 !== 0);
  if (jumps >= 4 && apart.length < Math.min(jumps, lasting.length) / 10) {
    return seen("CLK and DT move as one", LOOSE_SUPPLY, "the two are shorted together");
  }
}

/** The lines that carry something other than a knob. */
export function restlessLines({ lines }: Survey): string[] {
  return lines.flatMap((line, i) =>
    isRestless(line, i === SW ? undefined : lines[1 - i]) ? restlessLine(LINE_NAMES[i]!, line) : []
  );
}

/** What keeps the encoder's two lines from showing any turn. */
export function deadEncoderLines(survey: Survey, pair: PairSurvey, asked: boolean): string[] {
  const changesOf = (line: number) => survey.lines[pair.lines[line]!]!.changes;
  if (changesOf(CLK) + changesOf(DT) === 0 && (asked || changesOf(SW) === 0)) {
    const common = survey.wiring.bias === "pull-down" ? "3.3 V" : "ground";
    return [
      seen(
        "Neither CLK nor DT changed",
        "they are on other pins than the settings say",
        `the knob's wire to ${common} is loose`,
        "it was not turned",
      ),
    ];
  }
  return [CLK, DT].flatMap((line) => {
    // Next to a line that works, a few edges are noise.
    if (changesOf(1 - line) < 4 || changesOf(line) > changesOf(1 - line) / 20 || pair.cycles > 0) {
      return [];
    }
    const [still, mover] = [pair.lines[line]!, pair.lines[1 - line]!];
    const [low, high] = survey.lines[still]!.time;
    return stillLine(LINE_NAMES[still]!, low! > high! ? 0 : 1, LINE_NAMES[mover]!, survey.wiring);
  });
}

export function lateOpens(survey: Survey, pair: PairSurvey): string | undefined {
  const lines = pair.lines.slice(0, 2);
  const lateness = latenessOf(
    lines.map((line) => survey.lines[line]!.edges),
    survey.wiring.bias === "pull-down" ? 0 : 1,
  );
  if (!lateness) return undefined;
  const most = Math.max(...lateness);
  const names = lines.filter((_, i) => lateness[i]! > most / 3).map((line) => LINE_NAMES[line]);
  return seen(
    `Each open of ${names.join(" and ")} came about ${
      Number((most / MS).toPrecision(2))
    } ms late, so that quick turns are lost`,
    "a capacitor on the line charges too slowly, so remove it, or use one of 10 nF at most",
    "the resistor that charges it is too weak, so add one of 10 kΩ",
  );
}

export function deadButton(survey: Survey, pair: PairSurvey, asked: boolean): string[] {
  const name = LINE_NAMES[pair.lines[SW]!];
  const { level, changes } = survey.lines[pair.lines[SW]!]!;
  if (level === undefined || changes > 0) return [];
  if (level === Number(survey.swActiveHigh)) return [heldButton(name!, level)];
  return asked
    ? [
      seen(
        `${name} never changed`,
        "its wire is loose or on another pin",
        "the button was not pressed",
      ),
    ]
    : [];
}

export function crossedLines({ pairs }: Survey, encoder: PairSurvey): string[] {
  const buttonPin = (pair: PairSurvey) => LINE_NAMES[pair.lines[SW]!];
  if (encoder !== pairs[0]) {
    return [
      seen(
        `The turns show on SW, and not on ${buttonPin(encoder)}`,
        `the button is wired to the ${buttonPin(encoder)} pin, and an encoder line to SW`,
      ),
    ];
  }
  return pairs.slice(1).filter((pair) => pair.cycles >= Math.max(2, 0.9 * encoder.cycles))
    .map((pair) =>
      seen(`SW follows ${buttonPin(pair)}`, "the button's pin is wired to that encoder pin")
    );
}
