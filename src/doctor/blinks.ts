// Tells worn contacts from chatter. Both make a line leave its level for a moment, which is a blink.
// Dirt can only open a closed contact, but chatter closes an open contact just as often.
//
//     worn      ‾‾‾‾\___|____|_____|___/‾‾‾‾
//     chatter   ‾|‾‾|‾\_|__|______|__|_/‾|‾‾
import { BOUNCE, type Edge, type Level, MS, PAUSE, SW } from "../core/edge.ts";
import { LONGEST_DROP_OUT } from "../core/paths.ts";
import { createPipeline, pass } from "../core/pipeline.ts";
import { SPIKE } from "../core/spikes.ts";
import { statesIn } from "./jumps.ts";

/** By chance, chatter can make a few more blinks of one kind than of the other. */
const MIN_OPENINGS = 6, OPENINGS_PER_CLOSING = 2;
/** The decoder's options that correct drop-outs from the first edge, and that correct none. */
export const WORN = { contacts: "worn" } as const, BARE = { debounceMs: SPIKE / MS };

/** Whether closed contacts dropped out in the middle of turns. */
export function hasDropOuts(edges: readonly Edge[], open: Level): boolean {
  const states = statesIn(edges).filter(({ levels }, i, all) => levels !== all[i - 1]?.levels);
  const openContacts = (levels: string) => [...levels].filter((level) => +level === open).length;
  let [openings, closings, calmOpenings, calmClosings] = [0, 0, 0, 0];
  for (let i = 1; i + 2 < states.length; i++) {
    const [before, blink, after] = [states[i - 1]!, states[i]!, states[i + 1]!];
    const steadyAfter = states[i + 2]!.time - after.time;
    // A blink just before a pause may be the shaft swinging into its detent.
    if (before.levels !== after.levels || steadyAfter >= PAUSE) continue;
    const steadyFor = Math.min(blink.time - before.time, steadyAfter);
    const opens = openContacts(blink.levels) > openContacts(before.levels);
    const isCalm = steadyFor >= 3 * BOUNCE && after.time - blink.time < LONGEST_DROP_OUT;
    if (isCalm) opens ? calmOpenings++ : calmClosings++;
    if (steadyFor < 2 * (after.time - blink.time)) continue;
    // So as not to blame a sound knob, a sign of chatter counts more readily than a sign of wear.
    if (steadyFor >= (opens ? BOUNCE : BOUNCE / 4)) opens ? openings++ : closings++;
  }
  if (openings >= MIN_OPENINGS + OPENINGS_PER_CLOSING * closings) return true;
  // The gaps between dense drop-outs pass for chatter. Unlike chatter, such drop-outs come in every
  // move, with calm between them, and they hide turns.
  const rests = states.filter(({ time }, i) => states[i + 1]?.time! - time > 3 * PAUSE).length;
  const areDense = calmOpenings >= Math.max(2 * MIN_OPENINGS, rests, calmClosings);
  return areDense && hiddenTurns(edges, open) >= 2;
}

/** How many turns the correction of drop-outs finds that the bare edges did not show just before. */
function hiddenTurns(edges: readonly Edge[], open: Level): number {
  const batch = { edges: edges.filter(({ line }) => line !== SW), now: Infinity };
  const bias = open ? "pull-up" : "pull-down";
  const turnsOf = (way: object) => pass(createPipeline({ bias, ...way }), batch).events;
  const bare = new Set(turnsOf(BARE));
  return [...bare, ...turnsOf(WORN)].sort((a, b) => a.time - b.time).filter((turn, i, all) =>
    !bare.has(turn) && !(bare.has(all[i - 1]!) && all[i - 1]!.event === turn.event)
  ).length;
}
