// Watches one knob as it runs. It keeps what `status` shows, and warns in the log of a faulty line.
import { type Edge, SECOND } from "../core/edge.ts";
import { type Activity, activityOfLines } from "../doctor/activity.ts";
import { lostEdges } from "../doctor/causes.ts";
import { judgeLines, MOVES_OF_A_TURN, type Verdict } from "../doctor/judge.ts";
import type { Warn } from "../errors.ts";
import { canTurn, pinsOf } from "../gpio/wiring.ts";
import type { KnobSettings } from "../settings/knobs.ts";
import { RecentEdges } from "./recent.ts";
import { type Report, TRACE_EDGES } from "./report.ts";

/** A storm or lost edges are reported for this long after they end. */
const REPORTED_FOR = 60 * SECOND;

export class Monitor {
  /** Absent if the knob has no status socket, because nobody could ask for the edges. */
  readonly recent: RecentEdges | undefined;
  readonly #settings: KnobSettings;
  readonly #warn: Warn;
  readonly #lines: readonly Activity[];
  #lost = { times: 0, at: -Infinity };
  /** The log gets each kind of fault only once. */
  readonly #logged = new Set<Verdict["fault"]>();

  constructor(settings: KnobSettings, warn: Warn) {
    this.#settings = settings;
    this.#warn = warn;
    if (settings.statusSocket !== undefined) this.recent = new RecentEdges();
    this.#lines = activityOfLines(settings);
  }

  /** `position` is the knob's position before these edges. */
  add(edges: readonly Edge[], position = 0): void {
    for (const edge of edges) {
      if (edge.level === null && edge.time !== this.#lost.at) {
        this.#lost = { times: this.#lost.times + 1, at: edge.time };
      }
      this.#lines[edge.line]!.add(edge);
    }
    const last = edges.at(-1);
    if (last && this.#mayHaveNewFault(last)) this.#logFault(last.time);
    this.recent?.add(edges, position);
  }

  /** `now` is on the clock of the edges. */
  report(now: number): Pick<Report, "pins" | "levels" | "edges" | "problems" | "notes" | "trace"> {
    const { bias, swActiveHigh, contacts } = this.#settings;
    const pins = pinsOf(this.#settings);
    const byLine = <T>(valueOf: (activity: Activity, line: number) => T) => {
      const [clk, dt, sw] = this.#lines.map(valueOf);
      return { clk: clk!, dt: dt!, sw: sw! };
    };
    const edges = (this.recent?.last(TRACE_EDGES) ?? []).map((edge) => ({
      ...edge,
      time: Math.round(edge.time - now),
    }));
    const { problems, notes } = this.#verdict(now);
    const hasLostEdges = now - this.#lost.at < REPORTED_FOR;
    return {
      pins: byLine((_, line) => pins[line] ?? null),
      levels: byLine(({ level }) => level ?? null),
      edges: byLine(({ changes }) => changes),
      problems: hasLostEdges ? [...problems, lostEdges(this.#lost.times)] : problems,
      notes,
      trace: { edges, wiring: { bias, swActiveHigh, contacts } },
    };
  }

  #verdict(now: number): Verdict {
    const since = now - REPORTED_FOR;
    const wiring = this.#settings;
    const mayStayDown = !canTurn(wiring) && wiring.buttonEvents.includes("release");
    return judgeLines({ wiring, lines: this.#lines, now, since, mayStayDown });
  }

  /** This quick test spares a sound knob the cost of a verdict at each edge. */
  #mayHaveNewFault({ line, time }: Edge): boolean {
    const { storm, movesAloneUnpressed: moves, other } = this.#lines[line]!;
    if (storm?.to === time) return !this.#logged.has("storm");
    return other !== undefined && moves >= MOVES_OF_A_TURN && !this.#logged.has("still");
  }

  #logFault(now: number): void {
    const { fault, problems } = this.#verdict(now);
    if (!fault || this.#logged.has(fault)) return;
    this.#logged.add(fault);
    this.#warn(problems[0]!);
  }
}
