// A knob with four edges a detent rests at 11 or at 00, and may have been left half-way when the
// daemon started. Its true rest is whichever of the two it stays in clearly longer.

export interface Rest {
  /** The levels that count as a detent: 0b11 or 0b00. */
  readonly levels: number;
  /** Visits that agree with `levels`, less those that do not. */
  readonly votes: number;
  /** Which of the two was visited last, the time spent in it, and that of the visit before. */
  readonly last: number;
  readonly stay: number;
  readonly stayBefore: number;
}

/** A knob's rest never changes, so once this many visits agree a hesitant hand cannot move it. */
const CERTAIN = 3;
const WRONG = -2;

export function guessRest(levels: number): Rest {
  const guess = levels === 0b00 ? 0b00 : 0b11;
  // How long it lay there before the first move says nothing, hence NaN.
  return { levels: guess, votes: 0, last: guess, stay: NaN, stayBefore: NaN };
}

/** The rest after the knob stayed `stay` ns at `from` and went to `to`. */
export function watchRest(rest: Rest, from: number, stay: number, to: number): Rest {
  if (rest.votes >= CERTAIN) return rest;
  if (from === rest.last) return { ...rest, stay: rest.stay + stay };
  if (to !== (rest.last ^ 0b11)) return rest;

  const ratio = rest.stay / rest.stayBefore;
  const longer = ratio > 3 ? rest.last : ratio < 1 / 3 ? to : undefined;
  const votes = rest.votes + (longer === undefined ? 0 : longer === rest.levels ? 1 : -1);
  const visit = { last: to, stay: 0, stayBefore: rest.stay };
  return votes > WRONG
    ? { levels: rest.levels, votes, ...visit }
    : { levels: rest.levels ^ 0b11, votes: 0, ...visit };
}
