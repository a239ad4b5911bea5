// Watches a live knob while its user turns and presses it.
import { SECOND } from "../core/edge.ts";
import type { Warn } from "../errors.ts";
import { openLines } from "../gpio/live.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { Survey } from "./survey.ts";

export const DETENTS_TO_ASK_FOR = 10;
/** How long it waits: for the next edge, once it has seen all that it asked for, and in all. */
const PATIENCE = 20 * SECOND, AFTERWARDS = 3 * SECOND, LONGEST = 120 * SECOND;

export interface Onlooker {
  tell(instruction: string): void;
  warn: Warn;
  /** Called after each batch of edges, and ten times a second. */
  onProgress?(survey: Survey, now: number): void;
  /** Ends the trial early. */
  readonly signal: AbortSignal;
}

export function instructionFor({ clkGpioPin, swGpioPin }: Wiring, detents: number): string {
  if (clkGpioPin === "none") return "Press the button a few times.";
  const turn = `Turn the knob clockwise by exactly ${detents} detents, pausing at each.`;
  return swGpioPin === "none" ? turn : `${turn} Then press it once.`;
}

export async function watchTrial(wiring: Wiring, detents: number, user: Onlooker): Promise<Survey> {
  using lines = await openLines(wiring, user.warn, user.signal);
  const survey = new Survey(wiring);
  const [turnable, pressable] = [wiring.clkGpioPin, wiring.swGpioPin].map((pin) => pin !== "none");
  user.tell(instructionFor(wiring, detents));
  let lastEdge = 0;
  for (let batch; (batch = await lines.next(lines.now() + SECOND / 10));) {
    survey.add(batch);
    user.onProgress?.(survey, batch.now);
    lastEdge = batch.edges.at(-1)?.time ?? lastEdge;
    const isDone = pressable
      ? survey.isComplete(turnable!)
      : survey.detentsAt(batch.now) >= detents;
    if (batch.now > Math.min(lastEdge + (isDone ? AFTERWARDS : PATIENCE), LONGEST)) break;
  }
  survey.end(lines.now());
  return survey;
}
