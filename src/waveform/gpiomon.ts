// The text of gpiomon 1 and 2. It lists changes alone, so channels are known only as they appear.
import { type Batch, type Edge, type Level, opposite, SECOND, SW } from "../core/edge.ts";
import { InputError, quote } from "../errors.ts";
import { type Channel, chooseChannels, hasNamedPair } from "./channels.ts";
import { brokenAt, MOST_LOOKAHEAD, requireFewChannels } from "./limits.ts";
import type { WaveformOptions } from "./options.ts";
import type { Lines } from "./text.ts";
import { stopwatch } from "./time.ts";

const VERSION_1 =
  /^event:\s+(?<edge>RISING|FALLING) EDGE offset:\s+(?<name>\d+) timestamp:\s+\[\s*(?<at>[\d.]+)\]$/;
const VERSION_2 =
  /^(?<at>\d[\d.:TZ+-]*)\s+(?<edge>rising|falling)\s+(?:gpiochip\d+ (?<name>\d+).*|(?<label>\S.*))$/;
/** gpiomon 1 prints each line's queue in turn, so edges may be out of order by this many. */
const DISORDER = 64;

interface Change {
  readonly number: number;
  readonly time: number;
  readonly name: string;
  readonly level: Level;
}

function fieldsOf(line: string): Record<string, string | undefined> | undefined {
  return (line.match(VERSION_1) ?? line.match(VERSION_2))?.groups;
}

export function isGpiomon(line: string): boolean {
  return fieldsOf(line.trim()) !== undefined;
}

async function* changesIn(text: AsyncIterable<Lines>): AsyncGenerator<Change[]> {
  const timeOf = stopwatch(SECOND);
  const latest = new Map<string, number>();
  const changes: Change[] = [];
  for await (const { first, lines } of text) {
    for (const [i, raw] of lines.entries()) {
      const number = first + i;
      const line = raw.trim();
      const fields = fieldsOf(line);
      const isTitle = latest.size === 0 && !fields && !/rising|falling|^event:/i.test(line);
      if (line === "" || line === "^C" || isTitle) continue;
      const time = fields ? timeOf(fields.at!) : NaN;
      if (!fields || Number.isNaN(time)) {
        throw brokenAt(number, `${quote(line)} is not an edge as gpiomon prints it`);
      }
      const name = fields.name ?? fields.label!.replace(/^"(.*)"$/, "$1");
      if (time < (latest.get(name) ?? -Infinity)) throw brokenAt(number, "time goes back");
      requireFewChannels(latest.set(name, time).size);
      changes.push({ number, time, name, level: /^r/i.test(fields.edge!) ? 1 : 0 });
    }
    changes.sort((a, b) => a.time - b.time);
    // A few lines at a time come from a live gpiomon, whose edges should not wait for later ones.
    yield changes.splice(0, changes.length - (lines.length > DISORDER ? DISORDER : 0));
  }
  yield changes;
}

export async function* readGpiomon(
  text: AsyncIterable<Lines>,
  options: WaveformOptions,
): AsyncGenerator<Batch> {
  // A button that was asked for may never be pressed.
  const names = new Set(options.sw && options.sw !== "none" ? [options.sw] : []);
  const channels = (): Channel<string>[] =>
    [...names].sort((a, b) => a.length - b.length || (a < b ? -1 : 1))
      .map((name) => ({ name, id: name }));
  let chosen: (string | undefined)[] | undefined;
  let waiting: Change[] = [];
  const started = new Set<string>();
  let origin: number | undefined;
  let now = 0;

  function take(lines: (string | undefined)[]): Batch {
    const edges: Edge[] = [];
    for (const { number, time, name, level } of waiting.splice(0)) {
      origin ??= time;
      if (time - origin < now) throw brokenAt(number, "time goes back");
      now = time - origin;
      const line = lines.indexOf(name);
      if (line < 0) continue;
      if (!started.has(name)) edges.push({ time: now, line, level: opposite(level) });
      started.add(name);
      edges.push({ time: now, line, level });
    }
    return { edges, now };
  }

  for await (const changes of changesIn(text)) {
    const known = names.size;
    for (const { name } of changes) names.add(name);
    waiting = waiting.concat(changes);
    if (chosen) {
      if (names.size > known) chosen[SW] ??= lateButton(channels(), chosen, options);
    } else if (hasNamedPair(channels(), options) || waiting.length > MOST_LOOKAHEAD) {
      chosen = chooseChannels(channels(), options);
    }
    if (chosen) yield take(chosen);
  }
  if (!chosen) yield take(chooseChannels(channels(), options));
}

function lateButton(
  channels: Channel<string>[],
  [clk, dt]: (string | undefined)[],
  options: WaveformOptions,
): string | undefined {
  try {
    return chooseChannels(channels, { ...options, clk, dt })[SW];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
