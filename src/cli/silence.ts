// What `replay` says if no turn came. It gathers the edges, and the judge of the lines finds the cause.
import { type Batch, CLK, DT, type Edge, LINE_NAMES, SW } from "../core/edge.ts";
import type { Pass } from "../core/pipeline.ts";
import type { Wiring } from "../gpio/wiring.ts";
import { judgeLines } from "../doctor/judge.ts";
import { MAX_KEPT, surveyOf } from "../doctor/survey.ts";

const OTHER_CHANNELS = "If these are not the knob's channels, choose others with --clk and --dt.";

export class Silence {
  readonly #wiring: Wiring | undefined;
  readonly #edges: Edge[] = [];
  #hadEvents = false;
  #hadTurns = false;

  constructor(wiring?: Wiring) {
    this.#wiring = wiring;
  }

  add({ edges }: Batch, { events }: Pass): void {
    this.#hadEvents ||= events.length > 0;
    this.#hadTurns ||= events.some(({ event }) => "RLrl".includes(event));
    if (this.#hadTurns) return;
    for (const edge of edges) if (this.#edges.length < MAX_KEPT) this.#edges.push(edge);
  }

  /** Returns `undefined` if there were turns, or presses while CLK and DT hardly moved. */
  note(): string | undefined {
    if (this.#hadTurns) return undefined;
    const { evidence, lines, pairs } = surveyOf(this.#edges, this.#wiring);
    if (this.#hadEvents && lines[CLK]!.changes + lines[DT]!.changes < 4) return undefined;
    const flat = [CLK, DT].flatMap((line) => lines[line]!.changes === 0 ? LINE_NAMES[line]! : []);
    if (flat.length === 2 && lines[SW]!.changes > 0) {
      return pairs[0]!.presses > 0
        ? "no events: the button was pressed, but not in a way that --button-events asks for; a press must last --hold-ms to count as a hold"
        : `no events: only SW changes, and it makes no whole press; see --sw-active-high. ${OTHER_CHANNELS}`;
    }
    const seen = flat.length > 0
      ? `${flat.join(" and ")} never change${flat[1] ? "" : "s"}`
      : "CLK and DT both change";
    const { problems, notes } = judgeLines({ ...evidence, isRecording: true });
    const [finding] = [...problems, ...notes];
    const cause = finding ? `the doctor finds this: ${finding}` : "see --edges-per-detent.";
    return `no ${this.#hadEvents ? "turns" : "events"}: ${seen}; ${cause} ${OTHER_CHANNELS}`;
  }
}
