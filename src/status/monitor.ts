// Watches one knob as it runs, for `status`, and warns of a line that has never moved.
import { CLK, DT, type Edge, LINE_NAMES, MS, SECOND, SW } from "../core/edge.ts";
import type { KnobEvent } from "../core/position.ts";
import { Activity } from "../doctor/activity.ts";
import {
  heldButton,
  isRestless,
  isStorm,
  lostEdges,
  restlessLine,
  stillLine,
} from "../doctor/causes.ts";
import type { Warn } from "../errors.ts";
import { pinsOf } from "../gpio/wiring.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { type Report, TRACE_EDGES } from "./report.ts";

const MOST_EVENTS = 8;
/** A storm, lost edges, or a press, is a problem for so long after it, or from so long on. */
const MINUTE = 60 * SECOND;
/** A line that has never moved is a problem after this many moves of the other, as in the doctor. */
const FIRST_MOVES = 4;

export class Monitor {
  readonly #settings: KnobSettings;
  readonly #warn: Warn;
  readonly #lines = LINE_NAMES.map(() => new Activity());
  /** How many moves one line makes in ten detents. */
  readonly #tenDetents: number;
  #events: KnobEvent[] = [];
  #edges: Edge[] = [];
  #lost = { times: 0, at: -Infinity };
  #hasWarned = false;

  constructor(settings: KnobSettings, warn: Warn) {
    this.#settings = settings;
    this.#warn = warn;
    this.#tenDetents = 10 * settings.edgesPerDetent / 2;
  }

  add(edges: readonly Edge[], events: readonly KnobEvent[]): void {
    const lines = this.#lines;
    for (const edge of edges) {
      if (edge.level === null && edge.time !== this.#lost.at) {
        this.#lost = { times: this.#lost.times + 1, at: edge.time };
      }
      lines[edge.line]!.note(edge, edge.line === SW ? undefined : lines[1 - edge.line]);
    }
    for (const line of this.#hasWarned ? [] : [CLK, DT]) {
      if (lines[line]!.changes > 0 || lines[1 - line]!.movesAlone < this.#tenDetents) continue;
      this.#hasWarned = true;
      const mover = lines[1 - line]!;
      this.#warn(
        isRestless(mover) ? restlessLine(LINE_NAMES[1 - line]!, mover) : this.#stillLine(line),
      );
    }
    if (this.#settings.statusSocket === undefined) return;
    this.#edges = withLast(this.#edges, edges, TRACE_EDGES);
    this.#events = withLast(this.#events, events, MOST_EVENTS);
  }

  /** `now` is on the clock of the edges. */
  report(now: number): Omit<Report, "source" | "position" | "contacts" | "outputs"> {
    const { name, bias, swActiveHigh } = this.#settings;
    const pins = pinsOf(this.#settings);
    const each = <T>(of: (line: Activity, i: number) => T) => {
      const [clk, dt, sw] = this.#lines.map(of);
      return { clk: clk!, dt: dt!, sw: sw! };
    };
    const edges = this.#edges.slice(-TRACE_EDGES).map((edge) => ({
      ...edge,
      time: Math.round(edge.time - now),
    }));
    return {
      name,
      pins: each((_, i) => pins[i] ?? null),
      levels: each(({ level }) => level ?? null),
      edges: each(({ changes }) => changes),
      events: this.#events.slice(-MOST_EVENTS).map(({ event, value, time }) => ({
        event,
        value,
        secondsAgo: Math.max(0, Math.round((now - time) / MS)) / 1000,
      })),
      problems: this.#problems(now),
      trace: { edges, wiring: { bias, swActiveHigh } },
    };
  }

  #problems(now: number): string[] {
    const lines = this.#lines;
    const isNoisy = lines.map((line, i) =>
      isStorm(line) || isRestless(line, i === SW ? undefined : lines[1 - i])
    );
    const storms = lines.flatMap((line, i) =>
      isNoisy[i] && now - line.longRun!.to < MINUTE ? restlessLine(LINE_NAMES[i]!, line) : []
    );
    const still = [CLK, DT].filter((line) => {
      const mover = lines[1 - line]!;
      const isStorming = isNoisy[1 - line] && mover.longRun!.to > lines[line]!.changedAt;
      return !isStorming &&
        mover.movesAlone >=
          (lines[line]!.changes > 0 ? Math.max(20, this.#tenDetents) : FIRST_MOVES);
    });
    const { level, changedAt } = lines[SW]!;
    const isHeld = level === Number(this.#settings.swActiveHigh ?? false) &&
      now - changedAt > MINUTE;
    return [
      ...storms,
      ...still.map((line) => this.#stillLine(line)),
      ...isHeld ? [heldButton("SW", level!)] : [],
      ...now - this.#lost.at < MINUTE ? [lostEdges(this.#lost.times)] : [],
    ];
  }

  #stillLine(line: number): string {
    return stillLine(
      LINE_NAMES[line]!,
      this.#lines[line]!.level ?? 1,
      LINE_NAMES[1 - line]!,
      this.#settings,
    );
  }
}

/** At least the last `most`. It is cut only now and then, because this runs at each edge. */
function withLast<T>(kept: T[], more: readonly T[], most: number): T[] {
  for (const one of more) kept.push(one);
  return kept.length > 2 * most ? kept.slice(-most) : kept;
}
