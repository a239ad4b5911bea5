// A knob with four edges a detent rests at 11 or at 00, and may have been left half-way when the
// daemon started. Its true rest is the one in which it pauses.

export interface Rest {
  /** The levels that count as a detent: 0b11 or 0b00. */
  readonly levels: number;
  /** Pauses at `levels`, less those half a detent away. */
  readonly votes: number;
  /** Which of the two was visited last, its longest stay, and the longest in the states around. */
  readonly last: number;
  readonly stay: number;
  readonly around: number;
}

/** A knob's rest never changes, so after this many pauses there a hesitant hand cannot move it. */
const CERTAIN = 3;
const WRONG = -2;
/** A pause is this many times longer than any stay around it. */
const PAUSE = 3;

export function guessRest(levels: number): Rest {
  const guess = levels === 0b00 ? 0b00 : 0b11;
  // How long it lay there before the first move says nothing, hence NaN.
  return { levels: guess, votes: 0, last: guess, stay: NaN, around: 0 };
}

/** The rest after the knob stayed `length` ns at `from` and went to `to`. */
export function watchRest(rest: Rest, from: number, length: number, to: number): Rest {
  const { levels, votes, last, stay } = rest;
  if (votes >= CERTAIN) return rest;
  if (from === last) {
    return { levels, votes, last, stay: Math.max(stay, length), around: rest.around };
  }
  const around = Math.max(rest.around, length);
  if (to !== (last ^ 0b11)) return { levels, votes, last, stay, around };

  const tally = votes + (stay > PAUSE * around ? (last === levels ? 1 : -1) : 0);
  const before = Math.max(stay || 0, length);
  return tally > WRONG
    ? { levels, votes: tally, last: to, stay: 0, around: before }
    : { levels: last, votes: 0, last: to, stay: 0, around: before };
}
