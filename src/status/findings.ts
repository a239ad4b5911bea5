// Completes a daemon's report in the `status` client, with the faults that take too long for the
// daemon to look for: tied or swapped lines, a swapped common pin, a capacitor and wear.
import { SECOND, SW } from "../core/edge.ts";
import { judgeLines } from "../doctor/judge.ts";
import { surveyOf } from "../doctor/survey.ts";
import type { Report } from "./report.ts";

/** Only edges this close to the newest one are judged, so a fault is forgotten after a repair. */
const WINDOW = 60 * SECOND;

export function withFindings(report: Report): Report {
  // A daemon of an older release sends no notes.
  const { trace, problems, notes = [], contacts } = report;
  if (!trace) return { ...report, notes };
  const edges = trace.edges.filter(({ time }) => time > trace.edges.at(-1)!.time - WINDOW);
  // The counts of each line are left out, because the daemon has judged its own, which are whole.
  const { evidence } = surveyOf(edges, trace.wiring);
  const verdict = judgeLines({ ...evidence, lines: undefined, isInUse: true });
  // Swapped lines explain whatever the daemon has found.
  if (verdict.buttonLine !== SW) return { ...report, problems: verdict.problems, notes: [] };
  // A storm or lost edges would make the trace show faults that are not there.
  if (problems.length > 0) return { ...report, notes };
  // If both lines work, the daemon's only note is about a loose wire, and drop-outs explain that.
  const isExplained = verdict.isWorn && evidence.cyclesWithButtonOn![SW]! > 0;
  return {
    ...report,
    problems: verdict.problems,
    notes: [...isExplained ? [] : notes, ...verdict.notes],
    contacts: contacts && verdict.isWorn ? "worn" : contacts,
  };
}
