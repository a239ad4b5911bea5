import { DeviceError } from "../errors.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { SWITCH } from "../settings/values.ts";
import { askForReports, requireHealthy } from "../status/ask.ts";
import { isWell, type Report } from "../status/report.ts";
import { screenOf } from "../status/screen.ts";
import { sleep } from "../waiting.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { daemonSocket } from "./daemon_socket.ts";
import { untilStopped } from "./signals.ts";
import { fitted, plain, print, sizeOf } from "./terminal.ts";

const REDRAW_MS = 100;
const HOME = "\x1b[H", CLEAR_LINE = "\x1b[K", CLEAR_BELOW = "\x1b[J";
/** An age in a report, as in `5 s ago` or `"secondsAgo":5.2`. */
const AGE = /\d+\s+(s|min|h)\s+ago|"secondsAgo":[\d.]+/g;

export const status = command({
  help: "show what the running daemon sees, and what is wrong",
  about: "Asks the running daemon about each knob: its pins, its position, its last events, and " +
    "whether each output works. It changes nothing. The exit code is 0 if all is well, and 1 if " +
    "there is a problem. For a daemon other than the package's service, give the same " +
    "--status-socket PATH to the daemon and to this command.",
  examples: [
    ["sudo rotary-knob status", "Check the service."],
    ["sudo rotary-knob status --watch", "Watch the pins while you turn the knob or move a wire."],
  ],
  flags: {
    watch: { kind: SWITCH, help: "keep the screen up to date, until Ctrl-C" },
    health: {
      kind: SWITCH,
      help: "for a container's health check: exit 1 only if the daemon does not answer",
    },
    ...KNOB_FLAG,
    ...JSON_FLAG,
  },
  readsSettingsItself: true,
  async run(_, { knob, json, watch, health }, __, flags) {
    const path = daemonSocket(flags);
    if (health) {
      await requireHealthy(path).catch(async (error) => {
        if (json) await print(`${JSON.stringify({ healthy: false, error: error.message })}\n`);
        throw error;
      });
      return await print(json ? '{"healthy":true}\n' : "The daemon is running.\n");
    }
    async function ask(): Promise<Report[]> {
      const reports = await askForReports(path);
      return knob === undefined ? reports : [chooseKnob(reports, knob)];
    }
    if (watch) return await keepShowing(ask, json);
    const reports = await ask();
    await print(`${linesOf(reports, json).join("\n")}\n`);
    return reports.every(isWell) ? 0 : 1;
  },
});

function linesOf(reports: Report[], json = false, redraws = false): string[] {
  if (json) return reports.map(({ trace: _, ...report }) => JSON.stringify(report));
  const { columns = 80, rows } = sizeOf(Deno.stdout);
  // The last column stays empty, because clearing the rest of a full line would erase it. The last
  // row is for the cursor.
  const screen = redraws ? { rows: rows && rows - 1, hasTrace: true } : {};
  return screenOf(reports, { columns: columns - 1, ...screen }).map(plain);
}

/** If the daemon is gone for a while, as during a restart, this waits for it. */
async function keepShowing(ask: () => Promise<Report[]>, json = false): Promise<void> {
  const redraws = Deno.stdout.isTerminal() && !json;
  const stopping = untilStopped();
  for (let shown = ""; !stopping.aborted; await sleep(REDRAW_MS)) {
    const lines = await ask().then((reports) => linesOf(reports, json, redraws), (error) => {
      if (!(error instanceof DeviceError)) throw error;
      const { message } = error;
      return json ? [JSON.stringify({ error: message })] : fitted(plain(message)).split("\n");
    });
    const text = lines.map((line) => `${line}${redraws ? CLEAR_LINE : ""}\n`).join("");
    // A pipe gets a new report only if more than the ages in it has changed.
    const news = redraws ? text : text.replace(AGE, "");
    if (news === shown) continue;
    shown = news;
    await print(redraws ? HOME + text + CLEAR_BELOW : json ? text : `${text}\n`);
  }
}
