import { DeviceError } from "../errors.ts";
import { chooseKnob } from "../settings/knobs.ts";
import { type Flags, NO_FILE, readTable, tidyNames } from "../settings/options.ts";
import { CONFIG_FLAG, SETTINGS } from "../settings/table.ts";
import { SWITCH } from "../settings/values.ts";
import { askDaemon, SERVICE_SOCKET } from "../status/ask.ts";
import { isWell, type Report } from "../status/report.ts";
import { screenOf } from "../status/screen.ts";
import { sleep } from "../waiting.ts";
import { command, JSON_FLAG, KNOB_FLAG } from "./command.ts";
import { fileNamed } from "./config.ts";
import { untilStopped } from "./signals.ts";
import { plain, print } from "./terminal.ts";
const REDRAW_MS = 100;
const HOME = "\x1b[H", CLEAR_LINE = "\x1b[K", CLEAR_BELOW = "\x1b[J";

export const status = command({
  help: "show what the running daemon sees, and what is wrong; exits 1 if anything is",
  flags: {
    ...KNOB_FLAG,
    ...JSON_FLAG,
    watch: { kind: SWITCH, help: "keep showing it as the knob is turned, until Ctrl-C" },
  },
  readsSettingsItself: true,
  async run(_, { knob, json, watch }, __, flags) {
    const path = socketIn(flags);
    async function ask(): Promise<Report[]> {
      const reports = await askDaemon(path);
      return knob === undefined ? reports : [chooseKnob(reports, knob)];
    }
    if (watch) return await keepShowing(ask, json);
    const reports = await ask();
    await print(textOf(reports, json));
    return reports.every(isWell) ? 0 : 1;
  },
});

/** Only this one setting is read, so that a fault in another does not hide the daemon. */
function socketIn(flags: Flags): string {
  const env = tidyNames(Deno.env.toObject());
  const { config = "none" } = readTable(CONFIG_FLAG, flags, env);
  const file = config === "none" ? NO_FILE : fileNamed(config);
  return readTable({ statusSocket: SETTINGS.statusSocket }, flags, env, "", file).statusSocket ??
    SERVICE_SOCKET;
}

function textOf(reports: Report[], json = false, hasTrace = false): string {
  if (json) return reports.map(({ trace: _, ...report }) => `${JSON.stringify(report)}\n`).join("");
  return reports.map((report) =>
    `${screenOf(report, sizeOfScreen().columns, hasTrace).map(plain).join("\n")}\n`
  ).join("\n");
}

/** A daemon that is absent for a while, as in a restart, is waited for. */
async function keepShowing(ask: () => Promise<Report[]>, json = false): Promise<void> {
  const redraws = Deno.stdout.isTerminal() && !json;
  const stopping = untilStopped();
  for (let shown = ""; !stopping.aborted; await sleep(REDRAW_MS)) {
    const text = await ask().then((reports) => textOf(reports, json, redraws), (error) => {
      if (!(error instanceof DeviceError)) throw error;
      return `${json ? JSON.stringify({ error: error.message }) : plain(error.message)}\n`;
    });
    // Time that passes is no news to a pipe.
    const news = redraws ? text : text.replace(/\d+\s+(s|min|h)\s+ago|"secondsAgo":[\d.]+/g, "");
    if (news === shown) continue;
    shown = news;
    const lines = text.split("\n").slice(0, sizeOfScreen().rows);
    await print(
      redraws ? HOME + lines.join(`${CLEAR_LINE}\n`) + CLEAR_BELOW : json ? text : `${text}\n`,
    );
  }
}

/** One column is left free, because clearing the rest of a full line would clear its last. */
function sizeOfScreen(): { columns: number; rows: number } {
  const { columns, rows } = Deno.stdout.isTerminal() ? Deno.consoleSize() : { columns: 0, rows: 0 };
  return { columns: (columns || 80) - 1, rows: rows || Infinity };
}
