// Whether the contacts are worn, so that the cheapest path of paths.ts is believed over the lines.
//
// A sound contact blinks too, when its edge is crossed slowly. So a blink only makes the decoder
// wait, and keep a score. The score rises when the lines turn back quickly, and falls by what the
// cheapest path has to pay. A real turn back is dear on every path, and so adds little. A false one
// is cheap on the path that takes it for a drop-out, and so adds much.
//
//   | Condition | The lines are  | After a blink | At a score over 10 | At 0, or after a spin |
//   | --------- | -------------- | ------------- | ------------------ | --------------------- |
//   | sound     | believed       | doubtful      |                    | sound                 |
//   | doubtful  | believed, late | doubtful      | worn               | sound                 |
//   | worn      | corrected      | worn          | worn               | sound                 |
import { BOUNCE, PAUSE } from "./edge.ts";
import { createMotion, type Motion, move } from "./motion.ts";
import { copyPaths, createPaths, doublings, extendPaths, type Paths } from "./paths.ts";
import { BOTH_CLOSED, BOTH_OPEN } from "./phase.ts";

export type Condition = "sound" | "doubtful" | "worn";

/** A spin is so many steps in a row one way. Drop-outs can mimic 12, and four cycles are 16. */
const SPIN = 14;
/** The lowest score after a blink, the one above which the contacts are worn, and the highest. */
const BLINK = 5, WORN = 10, MOST = 20;
/** Each move takes this much off, so that no score lasts for ever. */
const FADE = 0.1;

export interface Wear {
  condition: Condition;
  score: number;
  /** Points that are not yet in the score, because a swing about a detent could have made them. */
  swing: number;
  /** How long the lines were still before they last changed. */
  stillBefore: number;
  /** If they now stay still for this long, the last open was a blink. */
  stillForBlink: number;
  readonly motion: Motion;
  /** `null` while the contacts are sound. */
  paths: Paths | null;
}

export function createWear(levels: number, time: number): Wear {
  return {
    condition: "sound",
    score: 0,
    swing: 0,
    stillBefore: 0,
    stillForBlink: Infinity,
    motion: createMotion(levels, time),
    paths: null,
  };
}

export function copyWear(wear: Wear): Wear {
  return { ...wear, motion: { ...wear.motion }, paths: wear.paths && copyPaths(wear.paths) };
}

/** Takes `wear` on to these levels. */
export function watchWear(wear: Wear, levels: number, time: number): void {
  const { levels: before, since, jumped, movedAt } = wear.motion;
  const kind = move(wear.motion, levels, time);
  const still = time - since;
  const bothHadOpened = jumped && before === BOTH_OPEN;
  if (still >= wear.stillForBlink || (bothHadOpened && levels === BOTH_CLOSED)) {
    wear.score = Math.max(wear.score, BLINK);
  }
  watchForBlink(wear, kind === "none" && (before & ~levels) !== 0, still);

  // When both contacts open at once, only the next edge tells whether that is a blink.
  if (wear.score === 0 && !(before === BOTH_CLOSED && levels === BOTH_OPEN)) return trust(wear);
  if (wear.condition === "sound") wear.condition = "doubtful";
  const price = extendPaths(wear.paths ??= createPaths(before, since), levels, time);
  if (wear.score === 0) return;

  if (still > PAUSE) wear.swing = 0;
  if (kind === "none" && !bothHadOpened) return;
  const points = kind === "back" || bothHadOpened ? 2 * doublings(Infinity, time - movedAt) : 0;
  const maySwing = kind === "back" && (before === BOTH_OPEN || before === BOTH_CLOSED);
  addPoints(wear, points - price, maySwing);
}

/** `closedAgain` says that an open has ended with no move in it. It lasted for `still`. */
function watchForBlink(wear: Wear, closedAgain: boolean, still: number): void {
  // Bounce has no stillness around it, and a rocking hand is no faster than it was before.
  const around = Math.max(BOUNCE, 2 * still);
  wear.stillForBlink = closedAgain && wear.stillBefore >= around ? around : Infinity;
  wear.stillBefore = still;
}

function addPoints(wear: Wear, points: number, maySwing: boolean): void {
  // A swing soon ends in a pause. Its points count only if the shaft goes on, or they keep coming.
  wear.swing += points;
  if (maySwing && wear.swing <= MOST) return;
  wear.score = Math.min(MOST, wear.score + wear.swing - FADE);
  wear.swing = 0;
  if (wear.score <= 0 || wear.motion.run >= SPIN) trust(wear);
  else if (wear.score > WORN) wear.condition = "worn";
}

function trust(wear: Wear): void {
  wear.condition = "sound";
  wear.score = wear.swing = 0;
  wear.paths = null;
}
