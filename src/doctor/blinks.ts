// Tells worn contacts from chatter. Both make a line leave its level for a moment, which is a blink.
// Dirt can only open a closed contact, but chatter closes an open contact just as often.
//
//     worn      ‾‾‾‾\___|____|_____|___/‾‾‾‾
//     chatter   ‾|‾‾|‾\_|__|______|__|_/‾|‾‾
import { BOUNCE, type Edge, type Level, PAUSE } from "../core/edge.ts";
import { statesIn } from "./jumps.ts";

/** By chance, chatter can make a few more blinks of one kind than of the other. */
const MIN_OPENINGS = 6, OPENINGS_PER_CLOSING = 2;

/** Whether closed contacts dropped out in the middle of turns. */
export function hasDropOuts(edges: readonly Edge[], open: Level): boolean {
  const states = statesIn(edges).filter(({ levels }, i, all) => levels !== all[i - 1]?.levels);
  const openContacts = (levels: string) => [...levels].filter((level) => +level === open).length;
  let [openings, closings] = [0, 0];
  for (let i = 1; i + 2 < states.length; i++) {
    const [before, blink, after] = [states[i - 1]!, states[i]!, states[i + 1]!];
    const steadyAfter = states[i + 2]!.time - after.time;
    // A blink just before a pause may be the shaft swinging into its detent.
    if (before.levels !== after.levels || steadyAfter >= PAUSE) continue;
    const steadyFor = Math.min(blink.time - before.time, steadyAfter);
    if (steadyFor < 2 * (after.time - blink.time)) continue;
    // So as not to blame a sound knob, a sign of chatter counts more readily than a sign of wear.
    if (openContacts(blink.levels) > openContacts(before.levels)) {
      if (steadyFor >= BOUNCE) openings++;
    } else if (steadyFor >= BOUNCE / 4) closings++;
  }
  return openings >= MIN_OPENINGS + OPENINGS_PER_CLOSING * closings;
}
