// Where a knob with four edges a detent rests, if no setting says so.
//
// It is taken to rest where it was at the start. It may have been left half-way between two
// detents, though, and then all its pauses are half a detent from where they are expected:
//
//     expected   ▼           ▼           ▼
//     levels     11 10 00 01 11 10 00 01 11 10 00
//     pauses           ●           ●           ●    → from here on, count at 00
//
// A hesitant hand on an ordinary knob makes the same signal. So the detents are only ever shifted
// by half a detent, and the first pause at the old place shifts them back by the same half. The
// position thus always follows from the angle of the shaft, and a wrong guess loses nothing.

export interface Rest {
  /** The steps by which the detents are shifted from the first guess: -2, 0 or 2. */
  readonly shift: number;
  /** The pauses in a row that were half-way, each at another place. */
  readonly halfWay: number;
}

export const FIRST_GUESS: Rest = { shift: 0, halfWay: 0 };

const PAUSES_TO_SHIFT = 3;

export function isHalfWay(steps: number): boolean {
  return steps === 2 || steps === -2;
}

/**
 * The rest after a pause at so many `steps` from the detent. `turned` says that a detent was
 * counted since the pause before. Rocking counts none, so it never shifts the detents.
 */
export function afterPause(rest: Rest, steps: number, turned: boolean): Rest {
  if (rest.shift !== 0) return isHalfWay(steps) ? FIRST_GUESS : rest;
  if (!isHalfWay(steps)) return FIRST_GUESS;
  const halfWay = turned ? rest.halfWay + 1 : Math.max(rest.halfWay, 1);
  return halfWay < PAUSES_TO_SHIFT ? { shift: 0, halfWay } : { shift: steps, halfWay: 0 };
}
