// Learns where a knob with four edges a detent rests, unless `--detent-at` says so.
//
// The first guess is that the knob rests where it was at the start. But it may have been left
// half-way between two detents. Then every pause is half a detent from where it is expected:
//
//     expected   ▼           ▼           ▼
//     levels     11 10 00 01 11 10 00 01 11 10 00
//     pauses           ●           ●           ●    → from here on, count at 00
//
// A user who hesitates between detents makes the same signal. So the detents are only ever shifted
// by half a detent, and the first pause at the old place shifts them back. The position therefore
// always follows the angle of the shaft, and a wrong guess loses no turn.

export interface Rest {
  /** The steps by which the detents are shifted from the first guess: -2, 0 or 2. */
  readonly shift: number;
  /** How many pauses in a row were half-way, each between a different pair of detents. */
  readonly halfWay: number;
}

export const FIRST_GUESS: Rest = { shift: 0, halfWay: 0 };

const PAUSES_TO_SHIFT = 3;

export function isHalfWay(steps: number): boolean {
  return steps === 2 || steps === -2;
}

/**
 * Updates the guess after a pause that is `steps` from the detent. `turned` says that a detent was
 * counted since the previous pause. Rocking counts no detent, so it never shifts the detents.
 */
export function afterPause(rest: Rest, steps: number, turned: boolean): Rest {
  if (rest.shift !== 0) return isHalfWay(steps) ? FIRST_GUESS : rest;
  if (!isHalfWay(steps)) return FIRST_GUESS;
  const halfWay = turned ? rest.halfWay + 1 : Math.max(rest.halfWay, 1);
  return halfWay < PAUSES_TO_SHIFT ? { shift: 0, halfWay } : { shift: steps, halfWay: 0 };
}
