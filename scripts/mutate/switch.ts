// Runs in the tests and in every program that they start, which all inherit these variables.
const ACTIVE = Deno.env.get("MUTANT");
const LOG = Deno.env.get("MUTANT_LOG");

/** The mutants that this process has logged during the present test. */
export const logged = new Set<string>();

/** The changed source calls this at each place where it has a mutant. */
export function isMutant(id: string): boolean {
  if (LOG && !logged.has(id)) {
    logged.add(id);
    log(id);
  }
  return id === ACTIVE;
}

export function log(line: string): void {
  try {
    if (LOG) Deno.writeTextFileSync(LOG, `${line}\n`, { append: true });
  } catch {
    // A test may start the program with no permission to write. It then seems to reach nothing.
  }
}
