// Watches a live knob while the user turns and presses it.
import { CLK, DT, type EdgeSource, SECOND } from "../core/edge.ts";
import type { Warn } from "../errors.ts";
import { openLines } from "../gpio/live.ts";
import { canPress, canTurn, type Wiring } from "../gpio/wiring.ts";
import { judgeLines } from "./judge.ts";
import { Survey } from "./survey.ts";

export const DETENTS_TO_ASK_FOR = 10;

/** The trial ends after 1 s of stillness if a fault was found, or 3 s if the user has finished. */
const IDLE_AFTER_FAULT = 1 * SECOND, IDLE_WHEN_DONE = 3 * SECOND;
/** Otherwise it gives up after this much idle time, or after this much time in all. */
const IDLE_TIMEOUT = 20 * SECOND, TIMEOUT = 120 * SECOND;

export interface Onlooker {
  tell(instruction: string): void;
  warn: Warn;
  /** Called after each batch of edges, and ten times a second. */
  onProgress?(survey: Survey, now: number): void;
  /** Ends the trial early. */
  readonly signal: AbortSignal;
}

export function instructionFor(wiring: Wiring, detents: number): string {
  if (!canTurn(wiring)) return "Press the button a few times.";
  const turn = `Turn the knob clockwise by exactly ${detents} detents, pausing at each.`;
  return canPress(wiring) ? `${turn} Then press it once.` : turn;
}

export async function watchTrial(wiring: Wiring, detents: number, user: Onlooker): Promise<Survey> {
  using lines = await openLines(wiring, user.warn, user.signal);
  return await runTrial(lines, wiring, detents, user);
}

/** The same for lines that are already open. Their clock starts at 0. */
export async function runTrial(
  lines: EdgeSource,
  wiring: Wiring,
  detents: number,
  user: Onlooker,
): Promise<Survey> {
  const survey = new Survey(wiring);
  user.tell(instructionFor(wiring, detents));
  let lastHint: string | undefined;
  for (let batch; (batch = await lines.next(lines.now() + SECOND / 10));) {
    survey.add(batch);
    user.onProgress?.(survey, batch.now);
    const { isOver, hint } = stateOfTrial(survey, detents);
    if (isOver) break;
    if (hint && hint !== lastHint) user.tell(lastHint = hint);
  }
  survey.end(lines.now());
  return survey;
}

/** Whether the trial can end now. If not, and the user is idle, `hint` says what is missing. */
function stateOfTrial(survey: Survey, detents: number): { isOver: boolean; hint?: string } {
  const { now, lines, pairs, wiring } = survey;
  const idle = now - Math.max(0, ...lines.map(({ changedAt }) => changedAt));
  // A line with a storm is never idle.
  if (lines.some(({ storm }) => storm) || now > TIMEOUT) return { isOver: true };
  if (idle < IDLE_AFTER_FAULT) return { isOver: false };

  // The press comes last, so after it the user has done the turn too.
  const hasFinished = canPress(wiring) ? pairs[0]!.presses > 0 : idle > IDLE_WHEN_DONE;
  const { fault, problems, notes } = judgeLines({ ...survey.evidence, asked: hasFinished });
  // If neither CLK nor DT has moved, the user may still be about to turn the knob.
  const hasMoved = lines[CLK]!.hasMoved || lines[DT]!.hasMoved;
  if ((fault && hasMoved) || idle > IDLE_TIMEOUT) return { isOver: true };
  if (idle <= IDLE_WHEN_DONE) return { isOver: false };

  const hasCounted = canTurn(wiring) && survey.detentsAt(now) >= detents;
  const hasSeenAll = pairs.some(({ presses, count }) =>
    presses > 0 && (count > 0 || !canTurn(wiring))
  );
  if (canPress(wiring) ? hasSeenAll : hasCounted) return { isOver: true };
  const noPress = "The turns were counted, but no press has been seen yet.";
  return {
    isOver: false,
    hint: notes[0] ?? (fault ? problems[0] : hasCounted ? noPress : undefined),
  };
}
