// Turns the steps of a script into clean edges. It has no clock: it only computes their times.
//
// The time of a move is that of the edge which makes its event, so a pause becomes the lapse:
//
//     R 500ms R      DT  ‾‾\___/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___/‾‾‾‾
//                    CLK ‾‾‾‾\___/‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\___/‾‾
//                                R◄───── 500 ms ─────►R
//
// Without a pause, a move waits long enough not to combine with the previous move into a double
// click, and not to be suppressed by the guard. No edge ever comes too soon for the debounce.
import { type Batch, CLK, DT, type Edge, type Level, MS, opposite, SW } from "../core/edge.ts";
import { type Geometry, geometryOf, stepsPastDetent } from "../core/geometry.ts";
import type { DecoderOptions } from "../core/options.ts";
import { bitOf, BOTH_OPEN, levelsAfter } from "../core/phase.ts";
import type { Step, Verb } from "./script.ts";
import { type Timing, timingOf, USUAL_GAP } from "./timing.ts";

export class VirtualKnob {
  readonly #timing: Timing;
  readonly #geometry: Geometry;
  readonly #clockwise: "R" | "L";
  readonly #pressedLevel: Level;
  /** The shaft's angle, as `Geometry` defines it. */
  #angle: number;
  #detentGap = USUAL_GAP;
  #lastTurn = { move: "", time: -Infinity };
  #button = { isDown: false, time: -Infinity };
  /** When the hand last moved another knob. */
  #movedElsewhereAt = -Infinity;
  /** No further edge may be earlier than this. */
  #now = 0;
  /** When the pause before the next move ends, if there is such a pause. */
  #pauseEnd: number | undefined;

  constructor(options: DecoderOptions) {
    this.#timing = timingOf(options);
    // The common pin of a knob with pull-downs is at 3.3 V, so its open contacts read 00.
    const restsLow = options.bias === "pull-down" && !options.detentAt;
    this.#geometry = geometryOf(restsLow ? { ...options, detentAt: ["00"] } : options);
    this.#angle = this.#geometry.first;
    this.#clockwise = options.invert ? "L" : "R";
    this.#pressedLevel = options.swActiveHigh ? 1 : 0;
  }

  /** The levels of the three lines at the start. */
  start(): Batch {
    const released = { time: 0, line: SW, level: opposite(this.#pressedLevel) };
    this.#now = this.#timing.edgeGap;
    return { edges: [this.#edgeOf(CLK, 0), this.#edgeOf(DT, 0), released], now: this.#now };
  }

  /**
   * Yields a batch for each detent, press and release. The steps begin no earlier than `givenAt`,
   * and no edge is earlier than `reached`, the time that the decoder has already seen.
   */
  *perform(steps: readonly Step[], givenAt = 0, reached = 0): Generator<Batch> {
    this.#now = Math.max(this.#now, givenAt, reached);
    for (const step of steps) {
      if ("count" in step) {
        for (let i = 0; i < step.count; i++) yield* this.#move(step.does);
      } else if (step.does === "speed") this.#detentGap = step.time;
      else if (step.does === "pause") {
        this.#pauseEnd = Math.max(this.#pauseEnd ?? this.#lastMoveAt, givenAt) + step.time;
      }
    }
  }

  /** The hand comes from another knob, and brings its speed and any pause that it has begun. */
  takeOver(other: VirtualKnob): void {
    this.#now = Math.max(this.#now, other.#now);
    this.#movedElsewhereAt = other.#lastMoveAt;
    this.#detentGap = other.#detentGap;
    this.#pauseEnd = other.#takePause();
  }

  /** Lets time pass until a final pause is over, and the decoder has sent the moves' events. */
  settle(): Batch {
    const { reversal, minDown, minUp, afterClick } = this.#timing;
    const buttonWait = this.#button.isDown ? minDown : Math.max(minUp, afterClick);
    const decided = Math.max(this.#lastTurn.time + reversal, this.#button.time + buttonWait);
    this.#now = Math.max(this.#now, decided, this.#pauseEnd ?? 0);
    return { edges: [], now: this.#now };
  }

  get #lastMoveAt(): number {
    return Math.max(this.#lastTurn.time, this.#button.time, this.#movedElsewhereAt);
  }

  /** Without a pause, the first move after another knob's comes the usual gap after that one. */
  get #handArrivesAt(): number {
    return this.#lastMoveAt === this.#movedElsewhereAt ? this.#lastMoveAt + USUAL_GAP : -Infinity;
  }

  *#move(move: Verb): Generator<Batch> {
    if (move === "R" || move === "L") return yield this.#turn(move);
    const { click, hold, withinDouble, afterClick, guard } = this.#timing;
    const releaseAfter = (duration: number) => this.#switchButton(this.#button.time + duration);

    // `release` lets go of the button. `press`, `click`, `double` and `hold` must do that first.
    if (this.#button.isDown) {
      const afterTurn = this.#lastTurn.time > this.#button.time;
      yield this.#switchButton(
        this.#takePause() ?? this.#lastMoveAt + (afterTurn ? USUAL_GAP : click),
      );
    }
    if (move === "release") return;

    yield this.#switchButton(
      this.#takePause() ?? Math.max(
        this.#button.time + Math.max(USUAL_GAP, afterClick + MS),
        this.#lastTurn.time + Math.max(USUAL_GAP, guard),
        this.#handArrivesAt,
      ),
    );
    if (move === "press") return;
    yield releaseAfter(move === "hold" ? hold : click);
    if (move !== "double") return;
    yield this.#switchButton(this.#button.time + withinDouble);
    yield releaseAfter(click);
  }

  #takePause(): number | undefined {
    const end = this.#pauseEnd;
    this.#pauseEnd = undefined;
    return end;
  }

  /**
   * Presses the button if it is up and releases it if it is down, as near to `wanted` as it can.
   */
  #switchButton(wanted: number): Batch {
    const { minDown, minUp, minEdgeGap } = this.#timing;
    const isDown = !this.#button.isDown;
    const debounced = this.#button.time + (isDown ? minUp : minDown);
    const time = Math.max(wanted, this.#now, debounced, this.#lastTurn.time + minEdgeGap);
    this.#button = { isDown, time };
    this.#now = time;
    const level = isDown ? this.#pressedLevel : opposite(this.#pressedLevel);
    return { edges: [{ time, line: SW, level }], now: time };
  }

  #turn(move: "R" | "L"): Batch {
    const { minEdgeGap, edgeGap, reversal, guard, minDown, minUp } = this.#timing;
    const direction = move === this.#clockwise ? 1 : -1;
    const count = this.#edgesToNextDetent(direction);
    const wanted = this.#takePause() ?? Math.max(
      this.#lastTurn.time + this.#detentGap,
      this.#button.time + Math.max(USUAL_GAP, guard),
      this.#handArrivesAt,
    );
    const earliest = Math.max(
      this.#now,
      this.#lastTurn.time + (move === this.#lastTurn.move ? minEdgeGap : reversal),
      this.#button.time + (this.#button.isDown ? minDown : minUp),
    );
    const fittingGap = Math.floor((wanted - earliest) / count);
    const gap = Math.min(edgeGap, Math.max(minEdgeGap, fittingGap));
    const start = Math.max(earliest, wanted - (count - 1) * gap);

    const edges = Array.from({ length: count }, (_, i) => this.#step(direction, start + i * gap));
    this.#now = edges.at(-1)!.time;
    this.#lastTurn = { move, time: this.#now };
    return { edges, now: this.#now };
  }

  /**
   * Some knobs rest in either of two adjacent states, such as 11 or 10. Stop in the first one
   * reached.
   */
  #edgesToNextDetent(direction: number): number {
    const { edgesPerDetent, width } = this.#geometry;
    const past = stepsPastDetent(this.#geometry, this.#angle);
    return direction > 0 ? edgesPerDetent - past : edgesPerDetent + past - (width - 1);
  }

  #step(direction: number, time: number): Edge {
    const before = this.#levels;
    this.#angle += direction;
    return this.#edgeOf((before ^ this.#levels) === bitOf(CLK) ? CLK : DT, time);
  }

  #edgeOf(line: number, time: number): Edge {
    return { time, line, level: this.#levels & bitOf(line) ? 1 : 0 };
  }

  get #levels(): number {
    return levelsAfter(BOTH_OPEN, this.#angle);
  }
}
