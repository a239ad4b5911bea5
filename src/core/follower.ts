// The turns of a knob on another host. A packet's value says nothing sure about the hand, because a
// limit, a wrap or a `set` changes it too. So the letters and lapses go through `track` again.
import { MS } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import type { Packet } from "./packet.ts";
import { createPosition, type Position, track } from "./position.ts";

/** If packets arrive this much further apart than their lapse says, one was lost or held up. */
const SILENCE = 250 * MS;

export interface Follower {
  readonly position: Position;
  /** When the last packet arrived, in ns. */
  readonly heardAt: number;
}

/** The packet's turn. `before` is for the same sender, and `undefined` for a new one. */
export function follow(
  before: Follower | undefined,
  { event, lapse }: Packet,
  heardAt: number,
  { step, accel }: DecoderOptions,
): [Follower, turn: number] {
  // A lost packet may have held a pause, so the speed builds up from rest again.
  const isInStep = before && lapse >= 0 && heardAt - before.heardAt < lapse * MS + SILENCE;
  const last = isInStep ? before.position : createPosition({ step, accel });
  const time = (last.last ?? 0) + lapse * MS;
  const [position, [tracked]] = track(last, [{ event, time, due: time }]);
  return [{ position, heardAt }, tracked!.turn];
}
