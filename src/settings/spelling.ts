// Recognises a typo in a setting's name. Case and punctuation do not count.

/** The variable that `name` narrowly misses: RENC_STEP for `RNEC_STEP`, `renc-step` or `STEP`. */
export function nearMissOf(name: string, variables: readonly string[]): string | undefined {
  const given = lettersIn(name);
  return variables.find((variable) => {
    const whole = variable.replaceAll("_", "");
    const stem = whole.replace(/^RENC/, "");
    // Without RENC_, a short name must match exactly: STOP is not a typo of STEP.
    const isLikeStem = stem.length < 8 ? given === stem : isWithinOneTypo(given, stem);
    return isLikeStem || isWithinOneTypo(given, whole);
  });
}

/** True if two words in a row spell VOLUME_MAX or MAX_VOLUME, or nearly do. */
export function spellsVolumeMax(first: string, second: string): boolean {
  const [a, b] = [lettersIn(first).replace(/^RENC/, ""), lettersIn(second)];
  const isVolume = a === "VOL" || isWithinOneTypo(a, "VOLUME");
  if (isVolume && isWithinOneTypo(b, "MAX")) return true;
  return [a, a + b, b + a].some((joined) =>
    joined.includes("VOLUMEMAX") || isWithinOneTypo(joined, "VOLUMEMAX")
  );
}

function lettersIn(name: string): string {
  return name.toUpperCase().replace(/[^A-Z\d]/g, "");
}

/** A typo is one letter that is added, missing, wrong, or swapped with the next. */
function isWithinOneTypo(a: string, b: string): boolean {
  if (Math.abs(a.length - b.length) > 1) return false;
  const at = [...a].findIndex((letter, i) => letter !== b[i]);
  if (at < 0) return true;
  const [restA, restB] = [a.slice(at), b.slice(at)];
  const swapped = restA.charAt(1) + restA[0] + restA.slice(2);
  const isAdded = restA.slice(1) === restB;
  const isMissing = restA === restB.slice(1);
  const isWrong = restA.slice(1) === restB.slice(1);
  return isAdded || isMissing || isWrong || swapped === restB;
}
