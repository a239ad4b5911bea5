// A report as lines of text.
import { type Level, LINE_NAMES, MS } from "../core/edge.ts";
import { wordFor } from "../doctor/causes.ts";
import { agoOf } from "../errors.ts";
import { isWell, type Report, TRACE_EDGES } from "./report.ts";

const INDENT = 11;
/** The trace has so many cells, each for so long. */
const CELLS = 40, CELL = 100 * MS;

/** No line is wider than `columns`, unless one word is. */
export function screenOf(report: Report, columns: number, hasTrace = false): string[] {
  const { name, source, position, contacts, events, outputs, problems } = report;
  const row = (title: string, text: string) =>
    wrapped(text, columns - INDENT).map((line, i) => (i ? "" : title).padEnd(INDENT) + line);
  const newest = events.at(-1);
  const recent = newest &&
    `${events.map(({ event, value }) => event + value).join(" ")} (${agoOf(newest.secondsAgo)})`;
  return [
    ...row("Knob", name ? `${name}, ${source}` : source),
    ...LINE_NAMES.flatMap((title, line) => {
      const key = title.toLowerCase() as "clk";
      const [pin, level] = [report.pins[key], report.levels[key]];
      if (pin === null) return [];
      const state = `GPIO ${`${pin}`.padEnd(3)} ${
        (level === null ? "?" : wordFor(level)).padEnd(4)
      } ${`${report.edges[key]}`.padStart(6)} edges`;
      return (title.padEnd(INDENT) + state + (hasTrace ? `  ${traceOf(report, line, level)}` : ""))
        .slice(0, columns);
    }),
    ...row("Position", `${position ?? "not known yet"}`),
    ...row("Events", recent ?? "none yet"),
    ...contacts ? row("Contacts", contacts) : [],
    ...Object.entries(outputs).flatMap(([output, { ok, detail }]) =>
      row(output, `${ok ? "ok" : "FAILED"}: ${detail}`)
    ),
    ...problems.flatMap((problem) => row("Problem", problem)),
    ...problems.length === 0
      ? row("Problems", isWell(report) ? "none" : "only with an output")
      : [],
  ];
}

/** The last few seconds of one line, from now backwards. A bar is a cell in which it changed. */
function traceOf({ trace }: Report, line: number, levelNow: Level | null): string {
  const all = trace?.edges ?? [];
  const edges = all.filter((edge) => edge.line === line);
  // Before the oldest edge that was kept, nothing is known.
  const knownFrom = all.length < TRACE_EDGES ? -Infinity : all[0]!.time;
  let level = levelNow;
  return Array.from({ length: CELLS }, (_, i) => {
    const from = -(i + 1) * CELL;
    if (from + CELL < knownFrom || level === null) return " ";
    if (!(edges.at(-1)?.time! >= from)) return level ? "‾" : "_";
    while (edges.at(-1)?.time! >= from) level = edges.pop()!.level === 1 ? 0 : 1;
    return "|";
  }).reverse().join("");
}

function wrapped(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S(.{0,${Math.max(1, width - 2)}}\\S)?(?=\\s|$)|\\S+`, "g")) ?? [];
}
