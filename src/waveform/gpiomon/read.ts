// Reads the edges in gpiomon's output.
//
// That text has no heading: a line is known only once it has changed. So changes are held back
// until it is clear which two lines are CLK and DT, and then flow through. It is clear when
//
// - both have appeared under usual names, such as 17 and 27, or
// - a live pipe pauses, and two lines have been seen to turn together, or
// - the text ends, or too many changes are held. Then the best guess is used.
import { type Batch, DT, type Edge, opposite, SECOND, SW } from "../../core/edge.ts";
import { ifValid } from "../../errors.ts";
import { chooseChannels, hasNamedPair } from "../channels.ts";
import { brokenAt, MAX_LOOKAHEAD } from "../limits.ts";
import type { WaveformOptions } from "../options.ts";
import { turningPair } from "../order.ts";
import type { Lines } from "../text.ts";
import { type Change, changesIn } from "./changes.ts";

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
      options.onNote?.(
        `only line ${
          held[0]!.line
        } has changed so far. If the knob was turned, check its other wire`,
      );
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
