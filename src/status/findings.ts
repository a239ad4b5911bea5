// Completes a daemon's report in the `status` client, with the faults that take too long for the
// daemon to look for: tied lines, a swapped common pin and a capacitor.
import { judgeLines } from "../doctor/judge.ts";
import type { Report } from "./report.ts";

export function withFindings(report: Report): Report {
  // A daemon of an older release sends no notes.
  const { trace, problems, notes = [] } = report;
  // A storm or lost edges would make the trace show faults that are not there.
  if (!trace || problems.length > 0) return { ...report, notes };
  const verdict = judgeLines({ ...trace, now: 0 });
  return { ...report, problems: verdict.problems, notes: [...notes, ...verdict.notes] };
}
