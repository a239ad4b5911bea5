// Completes a daemon's report in the `status` client, with the faults that take too long for the
// daemon to look for: tied lines, a swapped common pin and a capacitor.
import { SECOND } from "../core/edge.ts";
import { judgeLines } from "../doctor/judge.ts";
import type { Report } from "./report.ts";

/** Only edges this close to the newest one are judged, so a fault is forgotten after a repair. */
const WINDOW = 60 * SECOND;

export function withFindings(report: Report): Report {
  // A daemon of an older release sends no notes.
  const { trace, problems, notes = [] } = report;
  // A storm or lost edges would make the trace show faults that are not there.
  if (!trace || problems.length > 0) return { ...report, notes };
  const edges = trace.edges.filter(({ time }) => time > trace.edges.at(-1)!.time - WINDOW);
  const verdict = judgeLines({ edges, wiring: trace.wiring, now: 0 });
  return { ...report, problems: verdict.problems, notes: [...notes, ...verdict.notes] };
}
