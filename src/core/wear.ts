// What the decoder believes about the contacts, and which opens are too short to be motion.
//
// Dirt can open a closed contact, but cannot close an open one. A worn contact therefore shows
// false opens, called drop-outs. Most do no harm, because their two steps cancel. One that covers
// an edge of the other line takes the levels round the wrong side of the cycle:
//
//     CLK   ‾‾‾‾‾‾‾‾‾‾‾‾‾‾‾\______________/‾‾‾    The shaft goes 11, 10, 00, 01, 11.
//     DT    ‾‾\__________/‾‾‾\______/‾‾‾‾‾‾‾‾‾    The lines show 11, 10, 11, 01, 00, 01, 11.
//                      drop-out
//
// A sound contact blinks too, when its edge is crossed slowly. So a hint of wear only makes the
// decoder wait, and no edge is taken away until the lines have done what a shaft cannot.
//
//   | Condition | A short open     | After a hint | After a proof | After calm | After a spin |
//   | --------- | ---------------- | ------------ | ------------- | ---------- | ------------ |
//   | sound     | counts at once   | doubtful     | sound         | sound      | sound        |
//   | doubtful  | counts, but late | doubtful     | worn          | sound      | sound        |
//   | worn      | does not count   | worn         | worn          | doubtful   | sound        |
import { BOUNCE, MS } from "./edge.ts";
import { createMotion, type Motion, move } from "./motion.ts";
import { bitOf, BOTH_CLOSED, BOTH_OPEN } from "./phase.ts";
import { SPIKE } from "./spikes.ts";

export type Condition = "sound" | "doubtful" | "worn";

/** An open that lasts this long is real on any knob. */
export const LONGEST_DROP_OUT: number = 25 * MS;
/** A spin is so many steps in a row one way. Drop-outs can mimic 12, and four cycles are 16. */
const SPIN = 14;
/** Calm is so much progress with no hint or proof. */
const CALM = 2 * SPIN;
/** A real open lasts at least this share of the time for which the contacts were closed before. */
const PACE = 0.45;
/** The next drop-out may be this many times as long as the longest so far. */
const MARGIN = 3;
/** What is left of the longest drop-out after each real open. */
const FADE = 0.92;

interface Contact {
  /** When it closed, not counting drop-outs since. */
  closedAt: number;
  /** When it last opened, the levels just after that, and how long that open must last. */
  openedAt: number;
  levelsThen: number;
  mustLast: number;
}

export interface Wear {
  condition: Condition;
  /** The longest recent open that may have been a drop-out. */
  longest: number;
  /** The progress since the last hint or proof. */
  calm: number;
  /** How long the lines were still before they last changed. */
  stillBefore: number;
  /** If they now stay still for this long, the last open was a blink. */
  stillForBlink: number;
  readonly motion: Motion;
  readonly contacts: readonly [Contact, Contact];
}

export function createWear(levels: number, time: number): Wear {
  const contact = () => ({ closedAt: time, openedAt: -Infinity, levelsThen: levels, mustLast: 0 });
  return {
    condition: "sound",
    longest: 0,
    calm: 0,
    stillBefore: 0,
    stillForBlink: Infinity,
    motion: createMotion(levels, time),
    contacts: [contact(), contact()],
  };
}

export function copyWear(wear: Wear): Wear {
  const [clk, dt] = wear.contacts;
  return { ...wear, motion: { ...wear.motion }, contacts: [{ ...clk }, { ...dt }] };
}

/** How long a contact that opens at `time` must stay open for it to be surely no drop-out. */
export function timeToLast({ contacts }: Wear, time: number): number {
  const closedFor = time - Math.min(contacts[0].closedAt, contacts[1].closedAt);
  return Math.min(PACE * closedFor, LONGEST_DROP_OUT);
}

/** Moves `wear` on to these levels. Gives the bits of the lines whose short open ends here. */
export function watchWear(wear: Wear, levels: number, time: number): number {
  const { levels: before, since } = wear.motion;
  if (move(wear.motion, levels, time)) wear.calm++;
  if (wear.condition !== "worn" && isHint(wear, before, time - since)) become(wear, "doubtful");
  wear.stillForBlink = Infinity;

  let short = 0;
  for (let line = 0; line < 2; line++) {
    const contact = wear.contacts[line]!;
    if (levels & ~before & bitOf(line)) {
      contact.openedAt = time;
      contact.levelsThen = levels;
      contact.mustLast = timeToLast(wear, time);
    } else if (before & ~levels & bitOf(line)) {
      const isShort = contact.openedAt === since
        ? closeAlone(wear, contact, time)
        : closeAfterOtherMoved(wear, contact, time, contact.levelsThen !== before);
      if (isShort) short |= bitOf(line);
      if (time - contact.openedAt > LONGEST_DROP_OUT) closeForReal(wear, contact, time);
    }
  }
  wear.stillBefore = time - since;

  if (wear.condition === "sound") return short;
  if (shakes(wear, before) || bothDroppedOut(wear, before, since)) become(wear, "worn");
  if (wear.motion.run >= SPIN) become(wear, "sound");
  else if (wear.calm > CALM) become(wear, wear.condition === "worn" ? "doubtful" : "sound");
  return short;
}

function become(wear: Wear, condition: Condition): void {
  wear.condition = condition;
  wear.calm = 0;
}

/** A contact has blinked, or both have opened at once. */
function isHint(wear: Wear, before: number, still: number): boolean {
  return still >= wear.stillForBlink ||
    (before === BOTH_CLOSED && wear.motion.levels === BOTH_OPEN);
}

/** Ends an open in which the other line did not move, and tells whether it was short. */
function closeAlone(wear: Wear, contact: Contact, time: number): boolean {
  const open = time - contact.openedAt;
  // Bounce has no stillness around it, and a rocking hand is no faster than it was before.
  const still = Math.max(BOUNCE, 2 * open);
  if (open < LONGEST_DROP_OUT && wear.stillBefore >= still) wear.stillForBlink = still;
  if (open >= contact.mustLast) return false;
  wear.longest = Math.max(wear.longest, open);
  return true;
}

/** Ends any other open. It `covers` an edge if the other line has ended up at its other level. */
function closeAfterOtherMoved(
  wear: Wear,
  contact: Contact,
  time: number,
  covers: boolean,
): boolean {
  const open = time - contact.openedAt;
  // Dropping such an open can cost a whole cycle, so it must also be like the drop-outs seen.
  const isShort = open < Math.min(contact.mustLast, MARGIN * wear.longest);
  if (!covers) return isShort;
  // A proof: a hand cannot turn back, and go most of a cycle at once in so short a time.
  if (isShort && wear.motion.sinceTurn <= 4 && wear.condition !== "sound") {
    if (wear.condition === "doubtful") wear.longest = Math.max(wear.longest, open);
    become(wear, "worn");
  }
  // An open that keeps pace with the close before it sets the pace, even if it is dropped itself.
  const keepsPace = open > PACE * (contact.openedAt - contact.closedAt);
  if (open <= LONGEST_DROP_OUT && (!isShort || keepsPace)) closeForReal(wear, contact, time);
  return isShort;
}

function closeForReal(wear: Wear, contact: Contact, time: number): void {
  contact.closedAt = time;
  wear.longest *= FADE;
}

/**
 * A proof: the shaft has turned back twice, faster than a hand can. A sound shaft can do that as it
 * swings about a detent, so across 11 and 00 it takes a third time.
 */
function shakes({ condition, motion: { turns, since } }: Wear, crossed: number): boolean {
  if (turns[0] !== since || turns[0] - turns[1] >= LONGEST_DROP_OUT) return false;
  const maySwing = condition !== "worn" && (crossed === BOTH_OPEN || crossed === BOTH_CLOSED);
  return !maySwing || turns[1] - turns[2] < LONGEST_DROP_OUT;
}

/** A proof: both contacts opened at once, and one of them is already closed again. */
function bothDroppedOut({ contacts, motion }: Wear, before: number, since: number): boolean {
  return before === BOTH_OPEN && motion.since - since < LONGEST_DROP_OUT &&
    Math.abs(contacts[0].openedAt - contacts[1].openedAt) < SPIKE;
}
