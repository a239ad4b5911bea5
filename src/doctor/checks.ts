// Tries each thing that the daemon needs, in the order in which it needs them.
import { causeOf, DeviceError, InputError } from "../errors.ts";
import { openChip, requireFree } from "../gpio/find_chip.ts";
import { loadLibgpiod } from "../gpio/library.ts";
import { inputsOf, type Wiring } from "../gpio/wiring.ts";
import type { Finding } from "../outputs/output.ts";
import type { OutputRow } from "../outputs/table.ts";
import type { KnobSettings } from "../settings/knobs.ts";

export interface Check extends Finding {
  /** `library`, `chip`, `line`, or an output's word in `setup`. */
  readonly name: string;
  readonly ok: boolean;
}

export function checkLines(wiring: Wiring): Check[] {
  const checks: Check[] = [];
  function attempt<T>(name: string, act: () => T, describe: (result: T) => string) {
    try {
      const result = act();
      checks.push({ name, ok: true, detail: describe(result) });
      return result;
    } catch (error) {
      if (!(error instanceof DeviceError || error instanceof InputError)) throw error;
      checks.push({ name, ok: false, detail: error.message });
    }
  }

  const library = attempt(
    "library",
    () => loadLibgpiod(wiring.libgpiod),
    ({ version }) => `libgpiod ${version}`,
  );
  using chip = library && attempt(
    "chip",
    () => openChip(library, wiring.chip),
    ({ path, label }) => `${path} (${label}), with permission to use it`,
  );
  for (const { name, pin } of chip ? inputsOf(wiring) : []) {
    attempt("line", () => requireFree(chip!, name, pin), () => `GPIO ${pin} (${name}) is free`);
  }
  return checks;
}

/** Tries an output without changing a volume or publishing anything. */
export async function checkOutput(row: OutputRow, settings: KnobSettings): Promise<Check[]> {
  const name = row.choice[0];
  const results = await Promise.allSettled((await row.load()).check?.(settings) ?? []);
  return results.map((result) =>
    result.status === "fulfilled"
      ? { name, ok: true, ...result.value }
      : { name, ok: false, detail: causeOf(result.reason), better: result.reason.better }
  );
}
