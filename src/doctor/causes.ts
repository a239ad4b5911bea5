// The messages about faults of the lines. Each says what was seen, and then the causes that fit,
// with the likeliest first. judge.ts decides which messages apply.
import { CLK, DT, type Level, LINE_NAMES, MS, SECOND, SW } from "../core/edge.ts";
import type { DecoderOptions } from "../core/options.ts";
import { biasOf, type Wiring } from "../gpio/wiring.ts";
import { type Activity, MOVES_OF_A_NUDGE, openLevelOf } from "./activity.ts";
import { QUICKEST_FINGER } from "./bounce.ts";
import type { Storm } from "./storm.ts";

const ONLY_ROCKED = "the knob was only rocked, and never turned";
const NO_PULL_UP = "the button closes to ground and has no pull-up, so set RENC_SW_BIAS=pull-up";

export function seen(what: string, ...causes: string[]): string {
  const heading = causes.length > 1 ? "Possible causes, likeliest first" : "The likely cause";
  return `${what}. ${heading}: ${causes.join("; or ")}.`;
}

export function wordFor(level: Level): string {
  return level ? "high" : "low";
}

export function stormOn(line: number, { from, to, changes }: Storm): string {
  const rate = Number((changes / (to - from) * SECOND).toPrecision(2));
  return seen(
    `${LINE_NAMES[line]} had a storm of ${changes} edges, about ${rate} a second`,
    "its pin carries a clock or data, as a sound card's pins do, so use another pin",
    "the pin floats and picks up noise, so check its wire and RENC_BIAS",
  );
}

/** `line` is CLK or DT, and stayed still while the other one moved. */
export function stillLine(line: number, lines: readonly Activity[], wiring: Wiring): string {
  const [name, open] = [LINE_NAMES[line], openLevelOf(line, wiring)];
  const { hasMoved, level = open } = lines[line]!;
  const button = hasMoved ? buttonOnClkOrDt(lines) : [];
  const causes = level !== open
    ? [
      `${name} is stuck ${wordFor(level)}, because its wire is shorted to ${railAt(level)} ` +
      "or on another pin, so check both",
    ]
    : button.length > 0
    ? [...button, `the wire of ${name} has come loose`]
    : [
      `${name} is dead, because its wire is loose or on another pin, so check both`,
      "its contact is broken",
    ];
  const hasNoBias = wiring.bias === "disabled" || wiring.bias === "as-is";
  if (hasNoBias && level === 0) causes.unshift("it has no pull-up, so set RENC_BIAS=pull-up");
  const what = `${name} stayed ${wordFor(level)} while ${LINE_NAMES[1 - line]} moved`;
  return seen(what, ...causes, ONLY_ROCKED);
}

/** A milder `stillLine`, for when there have been too few moves to rule out a nudge. */
export function stillLineSoFar(line: number, level: Level): string {
  const name = LINE_NAMES[line];
  return `Only ${LINE_NAMES[1 - line]} has moved so far, and ${name} is still ${wordFor(level)}. ` +
    `That is normal if the knob was only nudged. If it was turned, check the wire of ${name}.`;
}

export function movedAlone(line: number, moves: number): string {
  const [mover, still] = [LINE_NAMES[line], LINE_NAMES[1 - line]];
  return `For a while ${still} stood still, while ${mover} moved ${moves} times. That is normal if ` +
    `the knob was only nudged. If it was turned, ${still} has a loose wire, and turns were lost: ` +
    "fix that before you trust any settings.";
}

export function bothLinesStill(wiring: Wiring, buttonWorks: boolean): string {
  const open = openLevelOf(CLK, wiring);
  const settings = `RENC_BIAS=${open ? "pull-down" : "pull-up"}` +
    (buttonWorks ? ` and RENC_SW_BIAS=${biasOf(SW, wiring)}` : "");
  const commonPin = [
    `the encoder's common pin, usually the middle one, is not connected to ${commonRailOf(wiring)}`,
    `that pin is at ${railAt(open)}, so set ${settings}`,
  ];
  const otherPins = "CLK and DT are on other pins than the settings say";
  return seen(
    `${buttonWorks ? "The button works, but neither" : "Neither"} CLK nor DT changed`,
    ...buttonWorks ? [...commonPin, otherPins] : [otherPins, ...commonPin],
    "the knob was not turned",
  );
}

export function tiedLines(names: "CLK and DT" | "CLK, DT and SW", isRecording = false): string {
  return seen(
    `${names} move as one, at the same moments`,
    "on a KY-040 module the + wire is off, so that its resistors tie the lines together: " +
      "connect + to 3.3 V",
    "the lines are shorted together",
    ...isRecording ? ["the recording's times are too coarse"] : [],
  );
}

/** `skipped` is the state that the lines always jump over, if there is one. */
export function jumps(wiring: Wiring, isRecording = false, skipped?: string): string {
  const swapped = "the encoder's common pin is swapped with an outer pin, so connect the common " +
    `pin, usually the middle one, to ${commonRailOf(wiring)}`;
  return seen(
    `CLK and DT often jump at once${skipped ? `, and never read ${skipped}` : ""}. ` +
      "A jump from one detent to the next has no direction, and is not counted",
    ...skipped ? [swapped] : [],
    "only one line has a capacitor",
    ...isRecording ? ["the recording has too low a sample rate"] : [],
    "the encoder is made that way",
  );
}

export const NO_CYCLE = seen(
  "CLK and DT move, but never go through a whole detent of four edges",
  ONLY_ROCKED,
  "it has fewer edges per detent",
  "it has one contact for each direction, and this program needs a quadrature encoder",
);

export const ONLY_SPIKES = "All pulses of CLK and DT are too short to be turns. Check the unit " +
  "of the times, or give --debounce-ms 0.";

/** Names only a remedy that is among these options, which were tried. */
export function dropOuts({ contacts, debounceMs, edgesPerDetent = 4 }: DecoderOptions): string {
  const what = "Closed contacts dropped out while the knob moved";
  const remedy = contacts ? ", which RENC_CONTACTS=worn corrects" : "";
  const finding = seen(what, `they are worn or dirty${remedy}`, "a wire is loose");
  if (!debounceMs) return finding;
  // A contact is open for two edges, and that must outlast the debounce time.
  const fastest = Math.floor(2000 / debounceMs / edgesPerDetent);
  return `${finding} RENC_CONTACTS=worn is not enough, but a fixed debounce is. With it, turns come ` +
    `up to ${debounceMs} ms late, and are lost at about ${fastest} detents a second or more.`;
}

/** `delay` is in ns. */
export function lateOpens(lines: readonly number[], delay: number): string {
  const names = lines.map((line) => LINE_NAMES[line]).join(" and ");
  const ms = Number((delay / MS).toPrecision(2));
  return seen(
    `${names} opened about ${ms} ms late each time, so quick turns are lost`,
    "a capacitor on the line charges too slowly, so remove it, or use one of 10 nF at most",
    "the resistor that charges the capacitor is too weak, so add one of 10 kΩ",
  );
}

export function buttonOnEncoderPin(line: number): string {
  return seen(
    `The turns show on SW, and not on ${LINE_NAMES[line]}`,
    `the button is wired to the ${LINE_NAMES[line]} pin, and an encoder line to SW`,
  );
}

export function buttonFollows(line: number): string {
  return seen(
    `SW follows ${LINE_NAMES[line]}`,
    "the button's pin is wired to that encoder pin",
    "on a KY-040 module the + wire is off",
  );
}

/** `line` is the one that the button is really wired to. */
export function heldButton(line: number, wiring: Wiring, isPulledDown: boolean): string {
  const pressed = openLevelOf(SW, wiring) ? 0 : 1;
  const [name, level] = [LINE_NAMES[line], wordFor(pressed)];
  return seen(
    `${name} stayed ${level}, which counts as pressed`,
    ...isPulledDown && !pressed ? [NO_PULL_UP] : [],
    `the button is ${pressed ? "not " : ""}active-high, so set RENC_SW_ACTIVE_HIGH=${1 - pressed}`,
    `${name} is stuck ${level} by a short, so check its wire`,
    "the knob has no button, so set RENC_SW_GPIO_PIN=none",
  );
}

export function stillButton(
  line: number,
  lines: readonly Activity[],
  isPulledDown: boolean,
): string {
  return seen(
    `${LINE_NAMES[line]} never changed`,
    ...buttonOnClkOrDt(lines),
    ...isPulledDown ? [`${NO_PULL_UP} and RENC_SW_ACTIVE_HIGH=0`] : [],
    "its wire is loose or on another pin",
    "the button was not pressed",
  );
}

export function lostEdges(times: number): string {
  const howOften = times === 1 ? "once" : `${times} times`;
  return seen(
    `Edges were lost ${howOften}, because the kernel's queue was full`,
    "the system stalled, so look at its load",
    "a pin floats, so check the wires",
  );
}

/** This cause fits if SW has never moved, and CLK or DT last closed alone, for as long as a press. */
function buttonOnClkOrDt(lines: readonly Activity[]): string[] {
  if (lines[SW]!.level === undefined || lines[SW]!.hasMoved) return [];
  return [CLK, DT].filter((line) =>
    lines[line]!.movesAlone >= MOVES_OF_A_NUDGE && lines[line]!.closedFor >= QUICKEST_FINGER
  ).map((line) => `the button is wired to ${LINE_NAMES[line]}, so move its wire to the pin of SW`);
}

function railAt(level: Level): string {
  return level ? "3.3 V" : "ground";
}

/** Where the encoder's common pin belongs. */
function commonRailOf({ bias }: Wiring): string {
  return railAt(bias === "pull-down" ? 1 : 0);
}
