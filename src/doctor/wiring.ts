// What status/ask.ts still calls. `withFindings` in status/findings.ts replaces both functions.
import { judgeLines } from "./judge.ts";
import type { Survey } from "./survey.ts";

export function tiedLines({ edges, wiring }: Survey): string | undefined {
  return judgeLines({ edges, wiring, now: 0 }).problems[0];
}

export function lateOpens(survey: Survey, _pair: unknown): string | undefined {
  return tiedLines(survey);
}
