// Prints several runs as a Markdown table of medians and ranges.

export type Sample = Record<string, number>;

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1]!;
}

function short(value: number): string {
  return Number(value.toPrecision(3)).toLocaleString("en");
}

/** One column a name. With `ratios`, each cell after the first also has its ratio to the first. */
export function printTable(
  samples: readonly [name: string, sample: Sample][],
  ratios = true,
): void {
  const columns = Map.groupBy(samples, ([name]) => name);
  const measures = new Set(samples.flatMap(([, sample]) => Object.keys(sample)));
  const rows = [...measures].map((measure) => {
    const runs = [...columns.values()].map((runs) => runs.map(([, sample]) => sample[measure]!));
    const base = percentile(runs[0]!, 0.5);
    const cells = runs.map((values, i) => {
      const median = percentile(values, 0.5);
      // A measure that does not apply to this column is missing.
      if (!Number.isFinite(median)) return "";
      const [low, high] = [Math.min(...values), Math.max(...values)].map(short);
      const ratio = ratios && i > 0 && base > 0
        ? `, ${Number((median / base).toPrecision(2))}×`
        : "";
      return `${short(median)}${low === high ? "" : ` (${low}-${high})`}${ratio}`;
    });
    return [measure, ...cells];
  });
  const head = ["", ...columns.keys()];
  for (const row of [head, head.map(() => "---"), ...rows]) console.log(`| ${row.join(" | ")} |`);
  console.log();
}
