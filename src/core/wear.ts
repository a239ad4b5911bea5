// Decides whether the contacts are worn. Only then may dropouts.ts correct the levels.
//
// Wear has three signs, and each raises a score:
//
// - A blink is a closed contact that opens for a moment while nothing else changes. Dirt causes
//   blinks, but so does turning a sound knob slowly across an edge. So blinks only raise a doubt.
// - While there is doubt, each reversal adds points, and a quicker one adds more. paths.ts puts a
//   price on how unlikely the best explanation of the edges is, and that price is subtracted. A
//   drop-out is cheap, so the score grows. A real reversal costs about its points, so it stays put.
// - A covered edge is an edge of one line during a brief opening of the other. It reads as a shaft
//   that turns back and at once races over three edges. No hand does that, so one is enough.
//   It counts only on a knob that has blinked, so that a clean signal is never corrected.
//
// Each move lowers the score a little, and a long spin in one direction clears it.
//
//   | Condition | The lines are  | After a blink | At a score over 10 | At 0, or after a spin |
//   | --------- | -------------- | ------------- | ------------------ | --------------------- |
//   | sound     | trusted        | doubtful      | worn               | sound                 |
//   | doubtful  | trusted, late  | doubtful      | worn               | sound                 |
//   | worn      | corrected      | worn          | worn               | sound                 |
import { BOUNCE, MS, PAUSE } from "./edge.ts";
import { createMotion, type Motion, motionAfter } from "./motion.ts";
import { createPaths, doublings, extendPaths, type Paths } from "./paths.ts";
import { BOTH_CLOSED, BOTH_OPEN } from "./phase.ts";

/**
 * This many steps in one direction are a spin. It is above 12, which drop-outs can fake, and below
 * 16, the shortest spin that must be counted.
 */
const SPIN_STEPS = 14;
/** The minimum score after a blink, the score above which contacts are worn, and the maximum. */
const SCORE_AFTER_BLINK = 5, WORN_SCORE = 10, HIGHEST_SCORE = 20;
/** What a blink and a covered edge add to the score. */
const POINTS_PER_BLINK = 0.5, POINTS_PER_COVER = 12;
/** Each move subtracts this much, so that an old score fades. */
const FADE_PER_MOVE = 0.17;
/** A hand needs at least this long to turn back, and then this long to cross three edges. */
const QUICKEST_REVERSAL = 25 * MS, THREE_EDGES = 5 * MS;
/** Most drop-outs are shorter than this, so slower moves are seldom mistaken for them. */
const BRIEF = 8 * MS;

export interface Wear {
  /** The owner says that the contacts are worn, so they are trusted only during a spin. */
  readonly isKnown: boolean;
  condition: "sound" | "doubtful" | "worn";
  score: number;
  /** Points that are not in the score yet, because the shaft may only be swinging at a detent. */
  pendingPoints: number;
  /** How long the lines were still before they last changed. */
  stillBefore: number;
  /** If the lines now stay still for this long, the last opening was a blink. */
  stillForBlink: number;
  /** Whether there has been a blink since the last spin. */
  hasBlinked: boolean;
  /** If the contact that opened last closes before this time, it has covered an edge. */
  coversUntil: number;
  motion: Motion;
  /** Used only while the contacts are not sound. */
  paths: Paths | null;
}

export function createWear(levels: number, time: number, isKnown: boolean): Wear {
  return {
    isKnown,
    condition: "sound",
    score: 0,
    pendingPoints: 0,
    paths: null,
    stillBefore: 0,
    stillForBlink: Infinity,
    hasBlinked: false,
    coversUntil: -Infinity,
    motion: createMotion(levels, time),
  };
}

/** Updates `wear` in place, after the lines have changed to `levels` at `time`. */
export function watchWear(wear: Wear, levels: number, time: number): void {
  const last = wear.motion;
  const { levels: before, since, steps } = last;
  wear.motion = motionAfter(last, levels, time);
  if (wear.isKnown) {
    if (wear.motion.stepsOneWay >= SPIN_STEPS) markSound(wear);
    else wear.condition = "worn";
    // During a spin the paths restart at each step, so that the speed is known if it bounces.
    wear.paths = extendPaths(wear.paths ?? createPaths(before, since), levels, time);
    return;
  }
  const stillFor = time - since;
  // A turning shaft never opens both contacts at once, but one speck of dirt can.
  const bothHadOpened = Math.abs(steps) === 2 && before === BOTH_OPEN;
  const bothOpenNow = before === BOTH_CLOSED && levels === BOTH_OPEN;

  const wasBlink = stillFor >= wear.stillForBlink || (bothHadOpened && levels === BOTH_CLOSED);
  if (wasBlink) wear.score = scoreAfterBlink(wear.score);
  const closes = (before & ~levels) !== 0;
  if (wasBlink || wear.hasBlinked) {
    wear.hasBlinked = wear.motion.stepsOneWay < SPIN_STEPS;
    watchForCover(wear, last, closes);
  }
  watchForBlink(wear, wear.motion.move === "none" && closes, stillFor);

  // When both contacts open, only the next edge shows whether it was a blink. Doubt them until
  // then.
  if (wear.score > 0 || bothOpenNow) weighStep(wear, last, bothHadOpened);
  else if (wear.condition !== "sound") markSound(wear);
}

/** Scores a step on contacts that are in doubt or worn. `last` is the motion before the step. */
function weighStep(wear: Wear, last: Motion, bothHadOpened: boolean): void {
  const { levels: before, since, movedAt } = last;
  const { levels, since: time, move } = wear.motion;
  if (wear.condition !== "worn") wear.condition = wear.score > WORN_SCORE ? "worn" : "doubtful";
  const paths = wear.paths ?? createPaths(before, since);
  wear.paths = extendPaths(paths, levels, time);
  if (time - since > PAUSE) wear.pendingPoints = 0;
  if (wear.score === 0 || (move === "none" && !bothHadOpened)) return;

  // A reversal 50 ms after the last move scores 0, after 25 ms 2, after 12.5 ms 4, and so on.
  const points = move === "back" || bothHadOpened ? 2 * doublings(Infinity, time - movedAt) : 0;
  const mayBeSwing = move === "back" && (before === BOTH_OPEN || before === BOTH_CLOSED);
  // On worn contacts a slow move pays no price. Correcting cannot harm it, so wear need not fade.
  const isFree = wear.condition === "worn" && time - movedAt > BRIEF;
  addPoints(wear, points - (isFree ? 0 : wear.paths.lowest - paths.lowest), mayBeSwing);
}

/** Blinks alone never take the score over `WORN_SCORE`, because a sound knob has them too. */
function scoreAfterBlink(score: number): number {
  return Math.max(score, SCORE_AFTER_BLINK, Math.min(WORN_SCORE, score + POINTS_PER_BLINK));
}

/**
 * A covered edge is three steps: a contact opens, the other line's edge makes a move back, and the
 * contact closes again. `last` is the motion before this step.
 */
function watchForCover(wear: Wear, last: Motion, closes: boolean): void {
  const { move, steps, since: time } = wear.motion;
  if (move === "none") return;
  // A jump has no certain direction, so it shows nothing.
  const isSingle = Math.abs(last.steps * steps) === 1;
  if (isSingle && move === "onward" && closes && time < wear.coversUntil) {
    wear.score = Math.min(HIGHEST_SCORE, wear.score + POINTS_PER_COVER);
  }
  wear.coversUntil = isSingle && move === "back"
    ? last.since + longestCover(time - last.movedAt, wear.stillBefore)
    : -Infinity;
}

/** The longest opening that no hand can explain. The lines were still for `stillBefore` before it. */
function longestCover(sinceMove: number, stillBefore: number): number {
  if (sinceMove < QUICKEST_REVERSAL) return BRIEF;
  // The reversal may be real. A hand that starts from rest or from a chattering edge can cross edges
  // very fast, so only a shorter opening counts, or none.
  return stillBefore < PAUSE ? Math.min(THREE_EDGES, stillBefore) : 0;
}

/**
 * A shaft that snaps into a detent at 11 or 00 can overshoot and swing back faster than a user can
 * turn. Such a swing soon ends in a pause, which discards the pending points. The points count only
 * if the shaft moves on without a pause, or if there are more than a swing can make.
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
 * A short opening is a blink only if the lines are still before and after it, for twice as long as
 * it lasted. Bounce and rocking do not pass that test. `closedAgain` says that a contact has just
 * closed again without a move, after being open for `stillFor`.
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
