// The lines that gpiomon 1 and 2 print, as changes in time order.
import { type Level, SECOND } from "../../core/edge.ts";
import { quote } from "../../errors.ts";
import { brokenAt, requireFewChannels } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { skippingSurroundings } from "../surroundings.ts";
import type { Lines } from "../text.ts";
import { stopwatch } from "../time.ts";
import { within } from "../../waiting.ts";

const VERSION_1 =
  /^event:\s+(?<edge>RISING|FALLING) EDGE offset:\s+(?<name>\d+) timestamp:\s+\[\s*(?<at>[\d.]+)\]$/;
const VERSION_2 =
  /^(?<at>\d[\d.:TZ+-]*)\s+(?<edge>rising|falling)\s+(?:gpiochip\d+\s+(?<name>\d+).*|(?<label>(?!.*gpiochip)\S.*))$/;

// Each line has a queue of its own, so an edge can be printed after younger ones of another line.
/** A change waits for so many later ones or, in a pipe that has paused, for so long. */
const MOST_LATER = 64, WAIT_MS = 100;

export interface Change {
  readonly number: number;
  readonly time: number;
  /** The name or the number of its line. */
  readonly line: string;
  readonly level: Level;
}

function fieldsOf(line: string): Record<string, string | undefined> | undefined {
  // A no-break space in a legacy code page arrives as the replacement character.
  const text = line.replaceAll("\ufffd", " ").trim();
  return (text.match(VERSION_1) ?? text.match(VERSION_2))?.groups;
}

export function isGpiomon(line: string): boolean {
  return fieldsOf(line) !== undefined;
}

/** Gives stretches of changes. `paused` says that a pipe has nothing more for now. */
export async function* changesIn(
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
      const isTitle = latest.size === 0 && !fields && !looksLikeData(line);
      if (line.trim() === "" || isTitle) return false;
      const time = fields ? timeOf(fields.at!) : NaN;
      if (!fields || Number.isNaN(time)) {
        throw brokenAt(number, `${quote(line.trim())} is not an edge as gpiomon prints it`);
      }
      const name = fields.name ?? fields.label!.replace(/^"(.*)"$/, "$1");
      // The start of a name is no new line.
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

  const stretches = text[Symbol.asyncIterator]();
  for (let next = stretches.next();;) {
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
    yield { changes: waiting.splice(0, Math.max(0, waiting.length - MOST_LATER)), paused: false };
    next = stretches.next();
  }
  reader.end();
  yield { changes: waiting, paused: false };
}
