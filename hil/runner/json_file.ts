// Helpers for reading the two JSON inputs: the bench file and the list of scenarios.
import { causeOf, InputError, quote, type Warn } from "../../src/errors.ts";

export async function readJson(path: string): Promise<unknown> {
  try {
    return JSON.parse((await Deno.readTextFile(path)).trim());
  } catch (error) {
    throw new InputError(`${path}: ${causeOf(error)}`);
  }
}

export function isStrings(value: unknown): value is string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** Without a warning, a misspelt key would be ignored, and the suite would test something else. */
export function warnOfUnknownKeys(where: string, value: object, known: string[], warn: Warn): void {
  for (const key of Object.keys(value).filter((key) => !known.includes(key))) {
    warn(`${where} has the unknown key ${quote(key)}; the keys are ${known.join(", ")}`);
  }
}
