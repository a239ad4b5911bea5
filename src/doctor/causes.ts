// Faults of single lines, for the doctor and for `status` alike. Each says what was seen, and then
// the causes that fit it, the likeliest first.
import { type Level, SECOND } from "../core/edge.ts";
import type { Wiring } from "../gpio/wiring.ts";
import type { Activity, Run } from "./activity.ts";

/** No hand makes so many changes a second on one line, bounce and all, nor so many with no pause. */
const FASTEST_HAND = 1500, LONGEST_SPIN = 1000;

export function seen(what: string, ...causes: string[]): string {
  return `${what}. ${causes.length > 1 ? "The likeliest cause first" : "The likely cause"}: ${
    causes.join("; or ")
  }.`;
}

/** Whether its last long run was no hand's. `other` is the encoder's other line. */
export function isRestless({ longRun: run }: Activity, other?: Activity): boolean {
  if (!run) return false;
  // Lines that keep step with each other are a fast turn.
  if (run.others > run.changes / 5) return false;
  // A spin would leave a dead line still, and would keep a live one moving.
  const otherIsAlive = other !== undefined && other.changedAt > run.from;
  return otherIsAlive || rateOf(run) > FASTEST_HAND || run.changes >= LONGEST_SPIN;
}

/** Whether its last long run was too fast for a hand, for a second or more. */
export function isStorm({ longRun: run }: Activity): boolean {
  return run !== undefined && rateOf(run) > FASTEST_HAND && run.to - run.from >= SECOND;
}

export function restlessLine(name: string, { longRun: run }: Activity): string {
  return seen(
    `${name} had a storm of ${run!.changes} edges with no pause, about ${
      Number(rateOf(run!).toPrecision(2))
    } a second`,
    "its pin carries a clock or data, as a sound card's pins do, so use another pin",
    "it floats and picks up noise, so check its wire and RENC_BIAS",
  );
}

/** `name` stayed at `level` while `mover` moved. */
export function stillLine(
  name: string,
  level: Level,
  mover: string,
  { bias = "pull-up" }: Wiring,
): string {
  const what = `${name} stayed ${wordFor(level)} while ${mover} moved`;
  const rocking = "the knob was only rocked, and never turned";
  if (level === (bias === "pull-down" ? 0 : 1)) {
    return seen(
      what,
      `${name} is dead, because its wire is loose or on another pin, so check both`,
      "its contact is broken",
      rocking,
    );
  }
  const resistor = bias === "disabled" || bias === "as-is"
    ? ["it has no pull-up, so set RENC_BIAS=pull-up"]
    : [];
  return seen(
    what,
    ...resistor,
    `${name} is stuck ${wordFor(level)}, because its wire is shorted to ${
      level ? "3.3 V" : "ground"
    } or on another pin, so check both`,
    rocking,
  );
}

export function heldButton(name: string, level: Level): string {
  return seen(
    `${name} stayed ${wordFor(level)}, which counts as pressed`,
    `the button is ${level ? "not " : ""}active-high, so set RENC_SW_ACTIVE_HIGH=${1 - level}`,
    `${name} is stuck ${wordFor(level)} by a short, so check its wire`,
    "the knob has no button, so set RENC_SW_GPIO_PIN=none",
  );
}

export function lostEdges(times: number): string {
  return seen(
    `Edges were lost ${
      times === 1 ? "once" : `${times} times`
    }, because the kernel's queue was full`,
    "the system stalled, so look at its load",
    "a pin floats, so check the wires",
  );
}

export function wordFor(level: Level): string {
  return level ? "high" : "low";
}

function rateOf({ from, to, changes }: Run): number {
  return changes / (to - from) * SECOND;
}
