// How a guest reports to the host: JSON on its console, in pieces, and then an empty piece.

export const REPORT = "report: ";
/** Marks a line that the host shows at once. */
export const PROGRESS = "progress: ";

export function report(value: unknown): void {
  const pieces = JSON.stringify(value).match(/.{1,4000}/gsu)!;
  for (const piece of [...pieces, ""]) console.log(REPORT + piece);
}
