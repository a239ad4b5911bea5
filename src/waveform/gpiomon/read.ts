// The edges in gpiomon's text. It lists changes alone, so channels are known only as they appear.
import { type Batch, DT, type Edge, opposite, SECOND, SW } from "../../core/edge.ts";
import { InputError } from "../../errors.ts";
import { type Channel, chooseChannels, hasNamedPair } from "../channels.ts";
import { brokenAt, MOST_LOOKAHEAD } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import type { Lines } from "../text.ts";
import { type Change, changesIn } from "./changes.ts";

type Chosen = (string | undefined)[];

/** An edge that is later than this behind younger ones shows a broken file, and no queue. */
const MOST_LATE = SECOND;

export async function* readGpiomon(
  text: AsyncIterable<Lines>,
  options: WaveformOptions,
  isPipe: boolean,
): AsyncGenerator<Batch> {
  // A button that was asked for may never be pressed.
  const names = new Set(options.sw && !/^(none$|@)/.test(options.sw) ? [options.sw] : []);
  const channels = (): Channel<string>[] =>
    [...names].sort(byNumber).map((name) => ({ name, id: name }));
  let chosen: Chosen = [];
  let waiting: Change[] = [];
  const started = new Set<string>();
  let origin: number | undefined;
  let now = 0;

  function take(): Batch {
    const edges: Edge[] = [];
    for (const { number, time, name, level } of waiting.splice(0)) {
      origin ??= time;
      if (time - origin < now - MOST_LATE) throw brokenAt(number, "time goes back");
      now = Math.max(now, time - origin);
      const line = chosen.indexOf(name);
      if (line < 0) continue;
      if (!started.has(name)) edges.push({ time: now, line, level: opposite(level) });
      started.add(name);
      edges.push({ time: now, line, level });
    }
    return { edges, now };
  }
  const choose = (given: WaveformOptions = {}) =>
    chooseChannels(channels(), { ...options, ...given }, undefined, turningPair(waiting));

  for await (const { changes, paused } of changesIn(text, isPipe)) {
    const known = names.size;
    for (const { name } of changes) names.add(name);
    waiting = waiting.concat(changes);
    if (chosen[DT] !== undefined) {
      const [clk, dt] = chosen;
      if (names.size > known) chosen[SW] ??= ifClear(() => choose({ clk, dt }))?.[SW];
    } else if (hasNamedPair(channels(), options) || waiting.length > MOST_LOOKAHEAD) {
      chosen = choose();
    } else if (paused && (names.size === 1 || turningPair(waiting).length > 0)) {
      // Someone is watching a live knob, so what is clear by now must do.
      chosen = ifClear(choose) ?? chosen;
    }
    if (chosen[DT] !== undefined || waiting.every(({ name }) => name === chosen[SW])) yield take();
  }
  if (chosen[DT] !== undefined || (waiting.length === 0 && chosen.length > 0)) return;
  chosen = choose();
  yield take();
}

function byNumber(a: string, b: string): number {
  return a.length - b.length || (a < b ? -1 : 1);
}

/** The two lines that most often change while the other is away from its first level. */
function turningPair(changes: readonly Change[]): string[] {
  const firstLevels = new Map<string, number>();
  const counts = new Map<string, number>();
  changes.forEach(({ name, level }, i) => {
    if (!firstLevels.has(name)) firstLevels.set(name, level);
    const before = changes[i - 1];
    if (!before || before.name === name || before.level !== firstLevels.get(before.name)) return;
    const pair = [name, before.name].sort(byNumber).join("\n");
    counts.set(pair, (counts.get(pair) ?? 0) + 1);
  });
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0].split("\n") ?? [];
}

function ifClear(choose: () => Chosen): Chosen | undefined {
  try {
    return choose();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
}
