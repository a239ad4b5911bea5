// Decides whether the contacts are worn. Only then may dropouts.ts correct what the lines show.
//
// It works in two steps, because the first sign of wear can also come from a sound knob.
//
// 1. Doubt. A blink is a closed contact that opens for a moment while all else is still. Dirt does
//    that, but so does a sound contact whose edge is crossed slowly. A blink starts a score.
// 2. Proof. While there is a score, each turn back adds to it, and a quicker one adds more. From
//    that is taken the price of the cheapest explanation of the edges (paths.ts). If "a contact
//    dropped out" explains them, the price is low and the score grows. If only "the hand turned
//    back" does, the price is as high as what was added.
//
// Each move also takes a little off the score, and a long spin one way clears it.
//
//   | Condition | The lines are  | After a blink | At a score over 10 | At 0, or after a spin |
//   | --------- | -------------- | ------------- | ------------------ | --------------------- |
//   | sound     | believed       | doubtful      |                    | sound                 |
//   | doubtful  | believed, late | doubtful      | worn               | sound                 |
//   | worn      | corrected      | worn          | worn               | sound                 |
import { BOUNCE, PAUSE } from "./edge.ts";
import { createMotion, type Motion, motionAfter } from "./motion.ts";
import { createPaths, doublings, extendPaths, type Paths } from "./paths.ts";
import { BOTH_CLOSED, BOTH_OPEN } from "./phase.ts";

/** A spin is so many steps in a row one way. Drop-outs can mimic 12, and four cycles are 16. */
const SPIN_STEPS = 14;
/** The lowest score after a blink, the one above which the contacts are worn, and the highest. */
const SCORE_AFTER_BLINK = 5, WORN_SCORE = 10, HIGHEST_SCORE = 20;
/** Each move takes this much off, so that no score lasts for ever. */
const FADE_PER_MOVE = 0.1;

export interface Wear {
  condition: "sound" | "doubtful" | "worn";
  score: number;
  /** Points that are not yet in the score, because a swing about a detent could have made them. */
  pendingPoints: number;
  /** How long the lines were still before they last changed. */
  stillBefore: number;
  /** If they now stay still for this long, the last open was a blink. */
  stillForBlink: number;
  motion: Motion;
  /** `null` while the contacts are sound. */
  paths: Paths | null;
}

export function createWear(levels: number, time: number): Wear {
  return {
    condition: "sound",
    score: 0,
    pendingPoints: 0,
    paths: null,
    stillBefore: 0,
    stillForBlink: Infinity,
    motion: createMotion(levels, time),
  };
}

/** Changes `wear` for lines that have these levels from `time` on. */
export function watchWear(wear: Wear, levels: number, time: number): void {
  const { levels: before, since, steps, movedAt } = wear.motion;
  wear.motion = motionAfter(wear.motion, levels, time);
  const { move } = wear.motion;
  const stillFor = time - since;
  // One speck of dirt can lift both contacts. No shaft opens both at once, so that is a sign too.
  const bothHadOpened = Math.abs(steps) === 2 && before === BOTH_OPEN;
  const bothOpenNow = before === BOTH_CLOSED && levels === BOTH_OPEN;

  const wasBlink = stillFor >= wear.stillForBlink || (bothHadOpened && levels === BOTH_CLOSED);
  if (wasBlink) wear.score = Math.max(wear.score, SCORE_AFTER_BLINK);
  watchForBlink(wear, move === "none" && (before & ~levels) !== 0, stillFor);

  // When both open, only the next edge tells whether that is a blink, so there is doubt until then.
  if (wear.score === 0 && !bothOpenNow) return markSound(wear);
  if (wear.condition === "sound") wear.condition = "doubtful";
  const paths = wear.paths ?? createPaths(before, since);
  wear.paths = extendPaths(paths, levels, time);
  if (stillFor > PAUSE) wear.pendingPoints = 0;
  if (wear.score === 0 || (move === "none" && !bothHadOpened)) return;

  // The quicker the turn back, the more points: 2 for each halving of its time.
  const points = move === "back" || bothHadOpened ? 2 * doublings(Infinity, time - movedAt) : 0;
  const mayBeSwing = move === "back" && (before === BOTH_OPEN || before === BOTH_CLOSED);
  addPoints(wear, points - (wear.paths.lowest - paths.lowest), mayBeSwing);
}

/**
 * A shaft that snaps into a detent at 11 or 00 can swing past it and back, quicker than any hand.
 * Such a swing soon ends in a pause, which drops its points. They count only if the shaft moves on
 * without a pause, or if there are more than any swing makes.
 */
function addPoints(wear: Wear, points: number, mayBeSwing: boolean): void {
  wear.pendingPoints += points;
  if (mayBeSwing && wear.pendingPoints <= HIGHEST_SCORE) return;
  wear.score = Math.min(HIGHEST_SCORE, wear.score + wear.pendingPoints - FADE_PER_MOVE);
  wear.pendingPoints = 0;
  if (wear.score <= 0 || wear.motion.stepsOneWay >= SPIN_STEPS) markSound(wear);
  else if (wear.score > WORN_SCORE) wear.condition = "worn";
}

/**
 * A short open counts as a blink only if the lines were still before and after it, for twice as long
 * as it lasted. That tells it from bounce and from rocking. `closedAgain` says that an open has just
 * ended with no move in it, after the time `stillFor`.
 */
function watchForBlink(wear: Wear, closedAgain: boolean, stillFor: number): void {
  const stillNeeded = Math.max(BOUNCE, 2 * stillFor);
  wear.stillForBlink = closedAgain && wear.stillBefore >= stillNeeded ? stillNeeded : Infinity;
  wear.stillBefore = stillFor;
}

function markSound(wear: Wear): void {
  wear.condition = "sound";
  wear.score = wear.pendingPoints = 0;
  wear.paths = null;
}
