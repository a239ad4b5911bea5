// Reads the edges in the output of gpiomon 1 and 2.
//
// That text has no heading: a line is known only once it has changed. So changes are held back
// until it is clear which two lines are CLK and DT, and then flow through. It is clear when
//
// - both have appeared under usual names, such as 17 and 27, or
// - a live pipe pauses, and two lines have been seen to turn together, or
// - the text ends, or too many changes are held. Then the best guess is used.
import { type Batch, DT, type Edge, type Level, opposite, SECOND, SW } from "../core/edge.ts";
import { ifValid, quote, withoutCredentials } from "../errors.ts";
import { within } from "../waiting.ts";
import { chooseChannels, hasNamedPair } from "./channels.ts";
import { brokenAt, MAX_LOOKAHEAD, requireFewChannels } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import { turningPair } from "./order.ts";
import { skippingSurroundings } from "./surroundings.ts";
import type { Lines } from "./text.ts";
import { stopwatch } from "./time.ts";

/** `event:  RISING EDGE offset: 17 timestamp: [   52.100000000]` */
const VERSION_1 =
  /^event:\s+(?<edge>RISING|FALLING) EDGE offset:\s+(?<name>\d+) timestamp:\s+\[\s*(?<at>[\d.]+)\]$/;
/** `52.100000000 rising gpiochip0 17`, or with the line's name: `52.100000000 rising "GPIO17"` */
const VERSION_2 =
  /^(?<at>\d[\d.:TZ+-]*)\s+(?<edge>rising|falling)\s+(?:gpiochip\d+\s+(?<name>\d+).*|(?<label>(?!.*gpiochip)\S.*))$/;

/**
 * The kernel can queue each GPIO line separately, so gpiomon may print edges out of order. To sort
 * them, a change is held until 64 more have arrived. In a silent pipe it is held for 100 ms.
 */
const MAX_LATER = 64, WAIT_MS = 100;

interface Change {
  /** The line number in the text. */
  readonly number: number;
  readonly time: number;
  /** The name or the number of the GPIO line. */
  readonly line: string;
  readonly level: Level;
}

/** The names of CLK, DT and SW, as far as they are known. */
type Chosen = (string | undefined)[];

/** The kernel's queues cannot put an edge this far out of order, so the file must be damaged. */
const MAX_LATE = SECOND;

export async function* readGpiomon(
  text: AsyncIterable<Lines>,
  options: WaveformOptions,
  isPipe: boolean,
): AsyncGenerator<Batch> {
  // A button that was asked for may never be pressed, so its name counts as seen.
  const seen = new Set(options.sw && !/^(none$|@)/.test(options.sw) ? [options.sw] : []);
  const channels = () => [...seen].sort(byNumber).map((name) => ({ name, id: name }));
  const toBatch = batchMaker();
  let held: Change[] = [];
  let chosen: Chosen = [];
  let hasWarned = false;
  // The lines that were chosen earlier are kept.
  function choose(): Chosen {
    const [clk = options.clk, dt = options.dt] = chosen;
    const asked = { ...options, clk, dt, onUnnamed: undefined };
    return chooseChannels(channels(), asked, undefined, turningPair(held).sort(byNumber));
  }

  for await (const { changes, paused } of changesIn(text, isPipe, options)) {
    const hasNewLine = changes.some(({ line }) => !seen.has(line));
    for (const { line } of changes) seen.add(line);
    held = held.concat(changes);
    if (chosen[DT] !== undefined) {
      // A line that appears later may be the button.
      if (hasNewLine) chosen[SW] ??= ifValid(choose)?.[SW];
    } else if (hasNamedPair(channels(), options) || held.length > MAX_LOOKAHEAD) {
      chosen = choose();
    } else if (paused && (seen.size === 1 || turningPair(held).length > 0)) {
      chosen = ifValid(choose) ?? chosen;
    }
    if (chosen[DT] === undefined && paused && !hasWarned && isOneLineOnly(held)) {
      hasWarned = true;
      const remedy = "If the knob was turned, check its other wire";
      options.onNote?.(`only line ${held[0]!.line} has changed so far. ${remedy}`);
    }
    // Presses can be decoded without CLK and DT, so they need not wait.
    const mayFlow = chosen[DT] !== undefined || held.every(({ line }) => line === chosen[SW]);
    if (mayFlow) yield toBatch(held.splice(0), chosen);
  }
  if (held.length > 0 || chosen.length === 0) yield toBatch(held, choose());
}

/** Ten detents make 20 changes of a line. A dead line never appears in gpiomon's text at all. */
function isOneLineOnly(changes: readonly Change[]): boolean {
  return changes.length >= 20 && changes.every(({ line }) => line === changes[0]!.line);
}

/** Counts times from the first change, and adds each line's starting level before it changes. */
function batchMaker(): (changes: Change[], chosen: Chosen) => Batch {
  const started = new Set<number>();
  let origin: number | undefined;
  let now = 0;
  return (changes, chosen) => {
    const edges: Edge[] = [];
    for (const { number, time, line: name, level } of changes) {
      origin ??= time;
      if (time - origin < now - MAX_LATE) throw brokenAt(number, "time goes back");
      now = Math.max(now, time - origin);
      const line = chosen.indexOf(name);
      if (line < 0) continue;
      if (!started.has(line)) edges.push({ time: now, line, level: opposite(level) });
      started.add(line);
      edges.push({ time: now, line, level });
    }
    return { edges, now };
  };
}

function byNumber(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

function fieldsOf(line: string): Record<string, string | undefined> | undefined {
  // A no-break space in a legacy code page arrives as the replacement character.
  const text = line.replaceAll("\ufffd", " ").trim();
  return (text.match(VERSION_1) ?? text.match(VERSION_2))?.groups;
}

export function isGpiomon(line: string): boolean {
  return fieldsOf(line) !== undefined;
}

/** The line, if it is an error from gpiomon or about it. `ssh -tt` sends these among the edges. */
export function complaintIn(line: string): string | undefined {
  return line.includes("gpiomon: ") ? withoutCredentials(line.trim()).slice(0, 300) : undefined;
}

/** Yields the changes in blocks, sorted by time. `paused` means that a pipe has no more for now. */
async function* changesIn(
  text: AsyncIterable<Lines>,
  isPipe: boolean,
  options: WaveformOptions,
): AsyncGenerator<{ changes: Change[]; paused: boolean }> {
  const timeOf = stopwatch(SECOND);
  const latest = new Map<string, number>();
  const waiting: (Change & { until?: number })[] = [];
  const looksLikeData = (line: string) =>
    /^\s*event:|\s(ris|fall)/i.test(line) && !line.includes("gpiomon");

  let isLast = false;
  const reader = skippingSurroundings(
    (line, number) => {
      const fields = fieldsOf(line);
      const complaint = !fields && complaintIn(line);
      if (complaint) options.onNote?.(complaint);
      const isTitle = latest.size === 0 && !fields && !looksLikeData(line);
      if (line.trim() === "" || isTitle) return false;
      const time = fields ? timeOf(fields.at!) : NaN;
      if (!fields || Number.isNaN(time)) {
        throw brokenAt(number, `${quote(line.trim())} is not an edge as gpiomon prints it`);
      }
      const name = fields.name ?? fields.label!.replace(/^"(.*)"$/, "$1");
      // If the text is cut within `17`, the remaining `1` is not a new GPIO line.
      const isPart = (whole: string) => whole !== name && whole.startsWith(name.replace(/^"/, ""));
      if (isLast && !latest.has(name) && ["gpiochip", ...latest.keys()].some(isPart)) return false;
      if (time < (latest.get(name) ?? -Infinity)) throw brokenAt(number, "time goes back");
      requireFewChannels(latest.set(name, time).size);
      const level = /^r/i.test(fields.edge!) ? 1 : 0;
      waiting.push({ number, time, line: name, level, until: undefined });
      return true;
    },
    looksLikeData,
    options,
  );

  const blocks = text[Symbol.asyncIterator]();
  for (let next = blocks.next();;) {
    for (const change of waiting) change.until ??= performance.now() + WAIT_MS;
    const until = isPipe && waiting[0]?.until || Infinity;
    const read = await within(until - performance.now(), next);
    if (!read) {
      const due = waiting.findIndex((change) => change.until! > until);
      yield { changes: waiting.splice(0, due < 0 ? waiting.length : due), paused: true };
      continue;
    }
    if (read.done) break;
    isLast = read.value.isLast ?? false;
    read.value.lines.forEach((line, i) => reader.read(line, read.value.first + i));
    waiting.sort((a, b) => a.time - b.time);
    yield { changes: waiting.splice(0, Math.max(0, waiting.length - MAX_LATER)), paused: false };
    next = blocks.next();
  }
  reader.end();
  yield { changes: waiting, paused: false };
}
