// Parses the output of gpiomon 1 and 2, and sorts the changes by time.
import { type Level, SECOND } from "../../core/edge.ts";
import { quote, withoutCredentials } from "../../errors.ts";
import { brokenAt, requireFewChannels } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { skippingSurroundings } from "../surroundings.ts";
import type { Lines } from "../text.ts";
import { stopwatch } from "../time.ts";
import { within } from "../../waiting.ts";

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

export interface Change {
  /** The line number in the text. */
  readonly number: number;
  readonly time: number;
  /** The name or the number of the GPIO line. */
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

/** The line, if it is an error from gpiomon or about it. `ssh -tt` sends these among the edges. */
export function complaintIn(line: string): string | undefined {
  return line.includes("gpiomon: ") ? withoutCredentials(line.trim()).slice(0, 300) : undefined;
}

/** Yields the changes in blocks. `paused` means that a pipe has nothing more for now. */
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
