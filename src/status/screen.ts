// Reports as lines of text.
import { type Level, LINE_NAMES, MS } from "../core/edge.ts";
import { agoOf } from "../errors.ts";
import { wrap } from "../wrap.ts";
import { isWell, type Report, TRACE_EDGES } from "./report.ts";

const TITLE_WIDTH = 11;
/** The trace of a line shows 4 seconds, as 40 characters of 100 ms each. */
const CELLS = 40, CELL = 100 * MS;
const SHORTENED = "Shortened to fit. For all of it, use a taller window, --knob, or no --watch.";

const WORN = "the contacts are worn. If turns get lost, use --contacts worn (RENC_CONTACTS=worn)";

interface Row {
  readonly title: string;
  readonly text: string;
  /** On a short screen, a detail is left out, and a fault is the last row to go. */
  readonly rank: "detail" | "state" | "fault";
  /** The text has columns of its own, so it is cut at the screen's edge, and not wrapped. */
  readonly isFixed?: boolean;
}

export interface Screen {
  readonly columns: number;
  readonly rows?: number;
  readonly hasTrace?: boolean;
}

/** No line is wider than the screen, unless one word is. If the lines do not fit, the last says so. */
export function screenOf(
  reports: readonly Report[],
  { columns, rows: height = Infinity, hasTrace = false }: Screen,
): string[] {
  const knobs = reports.map((report) => rowsOf(report, hasTrace));
  const whole = (row: Row) => linesOf(row, columns);
  const full = knobs.flatMap((rows, i) => [...i > 0 ? [""] : [], ...rows.flatMap(whole)]);
  if (full.length <= height) return full;

  const firstLine = (row: Row) => whole(row).slice(0, 1);
  const isKnob = (row: Row) => row.title === "Knob" || row.title === "Button";
  const noDetails = knobs.flat().filter(({ rank }) => rank !== "detail");
  const faults = noDetails.filter((row) => row.rank === "fault" || isKnob(row));
  const shorter = [
    noDetails.flatMap((row) => isKnob(row) ? firstLine(row) : whole(row)),
    noDetails.flatMap(firstLine),
    faults.flatMap(firstLine),
  ];
  const notice = wrap(SHORTENED, columns).split("\n");
  const room = Math.max(0, height - notice.length);
  const fitting = shorter.find(({ length }) => length <= room) ?? shorter.at(-1)!.slice(0, room);
  return [...fitting, ...notice];
}

function linesOf({ title, text, isFixed }: Row, columns: number): string[] {
  const width = Math.max(1, columns - TITLE_WIDTH);
  const lines = isFixed
    ? [text.slice(0, width)]
    : wrap(text.replace(/\s+/g, " "), width).split("\n");
  return lines.map((line, i) => (i === 0 ? title : "").padEnd(TITLE_WIDTH) + line);
}

function rowsOf(report: Report, hasTrace: boolean): Row[] {
  const { name, source, position, contacts, events, outputs, problems, notes } = report;
  const rows: Row[] = [];
  const add = (rank: Row["rank"], title: string, text: string) => rows.push({ rank, title, text });

  add("state", report.isButton ? "Button" : "Knob", name ? `${name}, ${source}` : source);
  rows.push(...lineRows(report, hasTrace));
  if (report.routes) add("detail", "Does", report.routes);
  if (!report.isButton) add("state", "Position", `${position ?? "not known yet"}`);
  const newest = events.at(-1);
  const letters = events.map(({ event, value }) => event + value).join(" ");
  add("detail", "Events", newest ? `${letters} (${agoOf(newest.secondsAgo)})` : "none yet");
  if (contacts && !report.isButton) add("detail", "Wear", wearOf(report));
  for (const [output, { ok, detail }] of Object.entries(outputs)) {
    add(ok ? "detail" : "fault", output, `${ok ? "ok" : "FAILED"}: ${detail}`);
  }
  const outputNotes = Object.values(outputs).flatMap((output) => output.notes ?? []);
  for (const note of [...notes, ...outputNotes]) add("detail", "Note", note);
  for (const problem of problems) add("fault", "Problem", problem);
  if (isWell(report)) add("state", "Problems", "none");
  return rows;
}

function wearOf({ contacts, trace, problems }: Report): string {
  if (trace?.wiring.contacts === "worn") return "always corrected, as the settings ask";
  // A fault of the wiring, such as a capacitor, can look like wear.
  if (problems.length > 0) return "unknown while there is a problem";
  // Bounce alone puts the decoder in doubt, so a doubt is no sign of wear.
  return contacts === "worn" ? WORN : "none seen";
}

/** A row for each of CLK, DT and SW, as in "GPIO 17  high     32 edges". */
function lineRows(report: Report, hasTrace: boolean): Row[] {
  return (["clk", "dt", "sw"] as const).flatMap((key, line): Row[] => {
    const [pin, level, edges] = [report.pins[key], report.levels[key], report.edges[key]];
    if (pin === null) return [];
    const columns = [
      `GPIO ${pin}`.padEnd(8),
      level === null ? "?   " : level ? "high" : "low ",
      `${edges} edges`.padStart(12),
      ...hasTrace ? [` ${traceOf(report, line, level)}`] : [],
    ];
    return [{ title: LINE_NAMES[line]!, text: columns.join(" "), rank: "state", isFixed: true }];
  });
}

/** The last seconds of one line, as in "‾‾‾|__|‾‾". It is worked out backwards from the level now. */
function traceOf({ trace }: Report, line: number, levelNow: Level | null): string {
  const all = trace?.edges ?? [];
  const edges = all.filter((edge) => edge.line === line);
  // Nothing is known of the time before the oldest edge that the daemon kept.
  const knownFrom = all.length < TRACE_EDGES ? -Infinity : all[0]!.time;
  let level = levelNow;
  return Array.from({ length: CELLS }, (_, i) => {
    const from = -(i + 1) * CELL;
    const hasEdgeInCell = () => edges.length > 0 && edges.at(-1)!.time >= from;
    if (from + CELL < knownFrom || level === null) return " ";
    if (!hasEdgeInCell()) return level ? "‾" : "_";
    while (hasEdgeInCell()) level = edges.pop()!.level === 1 ? 0 : 1;
    return "|";
  }).reverse().join("");
}
