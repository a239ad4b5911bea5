// The client's end of the status socket.
import { causeOf, DeviceError } from "../errors.ts";
import { within } from "../waiting.ts";
import { withFindings } from "./findings.ts";
import { RECENT_REQUEST, type RecentReport } from "./recent.ts";
import type { Report } from "./report.ts";

const TIMEOUT_MS = 5000;

export async function askForReports(path: string): Promise<Report[]> {
  const [reports] = await exchange(path);
  return requireStarted(reports, path).map(withFindings);
}

/** Throws only for what a restart could fix. A loose wire or an absent broker is not such a fault. */
export async function requireHealthy(path: string): Promise<void> {
  await exchange(path);
}

/** `recent` is `null` for `listen`, which has no edges. */
export async function askForRecentEdges(
  path: string,
): Promise<(Report & { recent: RecentReport | null })[]> {
  const [reports, recent] = await exchange(path, RECENT_REQUEST);
  if (!recent) {
    throw new DeviceError(
      `the daemon at ${path} is an older release, which keeps no edges; restart it to run this one`,
    );
  }
  return requireStarted(reports, path).map((report, i) => ({ ...report, recent: recent[i]! }));
}

function requireStarted(reports: Report[], path: string): Report[] {
  if (reports.length === 0) throw new DeviceError(`the daemon at ${path} is still starting`);
  return reports;
}

type Answer = [reports: Report[], recent?: (RecentReport | null)[]];

/** socket.ts describes the answer. */
async function exchange(path: string, request = ""): Promise<Answer> {
  let socket: Deno.Conn | undefined;
  async function ask(): Promise<Answer> {
    socket = await Deno.connect({ transport: "unix", path });
    // A daemon of version 0.3 reads nothing, and may have closed its end already.
    if (request) await socket.write(new TextEncoder().encode(request)).catch(() => {});
    await socket.closeWrite().catch(() => {});
    const text = await new Response(socket.readable).text();
    const answer = text.trim().split("\n").map((line) => JSON.parse(line));
    if (!answer.every(Array.isArray)) throw new SyntaxError();
    return answer as Answer;
  }
  const answer = await within(TIMEOUT_MS, ask()).catch((error) => {
    throw new DeviceError(whyNot(path, error));
  });
  if (answer) return answer;
  socket?.close();
  throw new DeviceError(`the daemon at ${path} does not answer; it may be suspended or stuck`);
}

function whyNot(path: string, error: unknown): string {
  if (error instanceof Deno.errors.PermissionDenied) {
    return `this user may not use ${path}; try sudo`;
  }
  if (error instanceof SyntaxError) return `the answer from ${path} is not a rotary-knob status`;
  if (!(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.ConnectionRefused)) {
    return `cannot use ${path}: ${causeOf(error)}`;
  }
  return `no daemon is running at ${path}. For the service, \`journalctl -u rotary-knob\` says why. ` +
    "Any other daemon must be started with --status-socket PATH";
}
