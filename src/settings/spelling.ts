// Which setting a name was probably meant to be.

/** The setting that a name such as `STEP`, `--step` or `RNEC_STEP` stands for, if any. */
export function settingLike(name: string, known: readonly string[]): string | undefined {
  const given = lettersIn(name);
  const slips = (variable: string) => {
    const [whole, stem] = [lettersIn(variable), lettersIn(variable.replace(/^RENC_/, ""))];
    // A short name allows fewer slips, or the variables of other programs would match it.
    return Math.min(
      distance(given, whole) / whole.length,
      1.5 * distance(given, stem) / stem.length,
    );
  };
  const best = known.reduce((a, b) => slips(b) < slips(a) ? b : a);
  return slips(best) <= 0.2 ? best : undefined;
}

/** The same for a line that has no plain name, as `RENC_STEP: 2` or `Environment=RENC_STEP=2`. */
export function settingAtStartOf(line: string, known: readonly string[]): string | undefined {
  const text = line.replace(/^\W*((export|set|env)\s+|Environment=)?\W*/i, "").slice(0, 200);
  const begins = (variable: string) =>
    [variable, variable.replace(/^RENC_/, "")].some((one) =>
      lettersIn(text).startsWith(lettersIn(one))
    );
  return settingLike(text.split(/[=:]/)[0]!, known) ??
    settingLike(text.split(/[=:\s]/)[0]!, known) ??
    known.filter(begins).sort((a, b) => b.length - a.length)[0];
}

function lettersIn(name: string): string {
  return name.toUpperCase().replace(/[^A-Z\d]/g, "");
}

/** How many letters were added, lost, changed, or swapped with the next. */
function distance(a: string, b: string): number {
  if (Math.abs(a.length - b.length) > 4) return Infinity;
  const rows = [[...Array(b.length + 1).keys()]];
  for (let i = 1; i <= a.length; i++) {
    const [row, above] = [rows[i] = [i], rows[i - 1]!];
    for (let j = 1; j <= b.length; j++) {
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
        ? rows[i - 2]![j - 2]! + 1
        : Infinity;
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        above[j - 1]! + Number(a[i - 1] !== b[j - 1]),
        swap,
      );
    }
  }
  return rows[a.length]![b.length]!;
}
