// The client's end of the status socket.
import { Survey } from "../doctor/survey.ts";
import { lateOpens, tiedLines } from "../doctor/wiring.ts";
import { causeOf, DeviceError } from "../errors.ts";
import { within } from "../waiting.ts";
import type { Report } from "./report.ts";

/** Where the package's unit puts it. */
export const SERVICE_SOCKET = "/run/rotary-knob/status";
const PATIENCE_MS = 5000;

export async function askDaemon(path: string): Promise<Report[]> {
  const reading = Deno.connect({ transport: "unix", path }).then(({ readable }) =>
    new Response(readable).json()
  );
  const reports = await within<Report[]>(PATIENCE_MS, reading).catch((error) => {
    throw new DeviceError(whyNot(path, error));
  });
  if (!Array.isArray(reports)) {
    throw new DeviceError(`the daemon at ${path} does not answer; it may be stopped or stuck`);
  }
  if (reports.length === 0) throw new DeviceError(`the daemon at ${path} is still starting`);
  return reports.map((report) => ({
    ...report,
    problems: [...report.problems, ...faultsInTrace(report)],
  }));
}

function whyNot(path: string, error: unknown): string {
  if (error instanceof Deno.errors.PermissionDenied) {
    return `this user may not use ${path}; try sudo`;
  }
  if (error instanceof SyntaxError) return `what answers at ${path} is no rotary-knob`;
  if (!(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.ConnectionRefused)) {
    return `cannot use ${path}: ${causeOf(error)}`;
  }
  return `no daemon is running at ${path}. For the service, see why with \`journalctl -u rotary-knob\`. ` +
    "Any other daemon must be started with --status-socket";
}

/** The doctor's findings take too long to be worked out in the daemon. */
function faultsInTrace({ trace, problems }: Report): string[] {
  if (!trace || problems.length > 0) return [];
  const survey = new Survey(trace.wiring);
  const start = trace.edges[0]?.time ?? 0;
  survey.add({
    edges: trace.edges.map((edge) => ({ ...edge, time: edge.time - start })),
    now: -start,
  });
  survey.end(-start);
  return [tiedLines(survey) ?? lateOpens(survey, survey.pairs[0]!) ?? []].flat();
}
