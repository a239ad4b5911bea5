// Tries each thing that the daemon needs, in the order in which it needs them.
import { causeOf, DeviceError, InputError } from "../errors.ts";
import { openChip, requireFree } from "../gpio/find_chip.ts";
import { loadLibgpiod } from "../gpio/library.ts";
import { inputsOf, type Wiring } from "../gpio/wiring.ts";
import { addressesOf, choose } from "../net/resolve.ts";
import { type Endpoint, formatEndpoint } from "../net/socket.ts";

export interface Check {
  readonly name: "library" | "chip" | "line" | "listener";
  readonly ok: boolean;
  readonly detail: string;
}

export async function checkSystem(wiring: Wiring, listeners: Endpoint[]): Promise<Check[]> {
  const checks: Check[] = [];
  function attempt<T>(name: Check["name"], act: () => T, describe: (result: T) => string) {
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
  return [...checks, ...await Promise.all(listeners.map(checkListener))];
}

async function checkListener(listener: Endpoint): Promise<Check> {
  const where = formatEndpoint(listener);
  try {
    const address = choose(await addressesOf(listener.hostname));
    return { name: "listener", ok: true, detail: `${where} is at ${address}` };
  } catch (error) {
    return { name: "listener", ok: false, detail: `${where} does not resolve: ${causeOf(error)}` };
  }
}
