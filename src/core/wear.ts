// How long an open must last to be believed. docs/decoding.md gives the reasons at more length.
//
// Dirt can open a closed contact, but cannot close an open one. So a close is believed at once,
// while an open must outlast the drop-outs that this knob has lately shown.
import { BOUNCE, type Level, MS } from "./edge.ts";
import { SPIKE } from "./spikes.ts";

/** An open that lasts this long is real on any knob. */
const LONGEST_HOLD = 25 * MS;
/** The next drop-out may well be a few times longer than those seen so far. */
const MARGIN = 4;
/**
 * At an even speed a contact opens at most three quarter cycles after either one closed, and stays
 * open for two. Holding for this share of the three leaves room for bounce and for speeding up.
 */
const PACE = 0.4;
/** What is left of the wear after each real open. */
const FADE = 0.95;

export interface Contact {
  /** The raw level, and the time at which it began. */
  readonly level: Level;
  readonly since: number;
  /** How long the raw level before it lasted. */
  readonly before: number;
  /** When the contact closed, not counting drop-outs since. */
  readonly closedAt: number;
  /** The other contact's level when this one last changed, and how long both had been still. */
  readonly otherWas: Level;
  readonly stillBefore: number;
}

export interface Wear {
  /** The longest recent drop-out: 0 on a sound knob. */
  readonly longest: number;
  /** An open that counts as a drop-out if the lines now stay still, or 0. */
  readonly suspect: number;
}

export const NO_WEAR: Wear = { longest: 0, suspect: 0 };

/** How long `contact`, which opens at `time`, must stay open to be believed. */
export function holdTime(wear: Wear, contact: Contact, other: Contact, time: number): number {
  const pace = PACE * (time - Math.min(contact.closedAt, other.closedAt));
  return Math.min(MARGIN * wear.longest, pace, LONGEST_HOLD);
}

/** Whether the edge on `contact` at `time` ends an open that was part of a turn, or a rest. */
export function endsRealOpen(
  contact: Contact,
  other: Contact,
  time: number,
  believed: boolean,
): boolean {
  if (contact.level === 0) return false;
  const open = time - contact.since;
  // An open as long as the close before it shows a knob that has outrun its hold.
  const whole = believed || 2 * open > contact.since - contact.closedAt;
  return open > LONGEST_HOLD || (whole && other.level !== contact.otherWas);
}

/** Too short for a hand that was this still beside it, even if bounce hid part of it. */
function brief(open: number, still: number): boolean {
  return still >= BOUNCE + 2 * open;
}

/**
 * The wear after an edge on `contact`, whose level until then was `believed` or not. Bounce,
 * rocking and reversal are short opens too, so wear starts only from what no hand can do.
 */
export function learn(
  wear: Wear,
  contact: Contact,
  other: Contact,
  time: number,
  believed: boolean,
): Wear {
  if (contact.level === 0 && wear.suspect === 0) return wear;
  const still = time - Math.max(contact.since, other.since);
  let longest = wear.longest;
  let suspect = 0;
  // A contact that blinks at all will soon do so for a millisecond.
  if (wear.suspect && brief(wear.suspect, still)) longest = Math.max(longest, wear.suspect, MS);

  const open = time - contact.since;
  if (contact.level === 1 && open < LONGEST_HOLD) {
    const alone = other.since < contact.since;
    // Between detents, the one closed contact blinks while the knob is otherwise slow.
    if (other.level === 1 && alone && brief(open, contact.stillBefore)) suspect = open;
    // Two settled contacts opened at once, which no motion of the shaft does.
    const together = other.level === 1 && Math.abs(other.since - contact.since) < SPIKE &&
      contact.before >= BOUNCE;
    // The hold has caught a drop-out, so a knob known to be worn shows how worn.
    const caught = !believed && alone;
    if (together || caught) longest = Math.max(longest, open);
  }
  if (endsRealOpen(contact, other, time, believed)) {
    longest = longest > SPIKE ? longest * FADE : 0;
  }
  return longest === wear.longest && suspect === wear.suspect ? wear : { longest, suspect };
}
