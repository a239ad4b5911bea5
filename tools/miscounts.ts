// Counts the errors in a knob's events, in the same way for the tests and the benchmarks.

type Events = readonly { readonly event: string }[];

/** The fewest events to add or remove to turn one list into the other. */
export function errors(got: Events, truth: Events): number {
  let row = Array.from({ length: truth.length + 1 }, (_, j) => j);
  for (const { event } of got) {
    const next = [row[0]! + 1];
    truth.forEach((real, j) =>
      next.push(real.event === event ? row[j]! : Math.min(row[j + 1]!, next[j]!) + 1)
    );
    row = next;
  }
  return row.at(-1)!;
}
