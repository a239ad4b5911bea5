// Works out how far a knob on another host was turned, from its packets. The packet's value cannot
// be used, because a limit, a wrap or a `set` also changes it. So the letters and lapses are put
// through `track` again.
import { MS } from "./edge.ts";
import type { DecoderOptions } from "./options.ts";
import type { Packet } from "./packet.ts";
import { createPosition, type Position, track } from "./position.ts";

/** If a packet arrives this much later than its lapse says, a packet was lost or delayed. */
const SILENCE = 250 * MS;

export interface Follower {
  readonly position: Position;
  /** When the last packet arrived, in ns. */
  readonly heardAt: number;
}

/**
 * Returns the packet's turn. `before` is the same sender's state, or `undefined` for a new sender.
 */
export function follow(
  before: Follower | undefined,
  { event, lapse }: Packet,
  heardAt: number,
  { step, accel }: DecoderOptions,
): [Follower, turn: number] {
  // A lost packet may hide a pause, so acceleration starts from rest again.
  const isInStep = before && lapse >= 0 && heardAt - before.heardAt < lapse * MS + SILENCE;
  const last = isInStep ? before.position : createPosition({ step, accel });
  const time = (last.last ?? 0) + lapse * MS;
  const [position, [tracked]] = track(last, [{ event, time, due: time }]);
  return [{ position, heardAt }, tracked!.turn];
}
