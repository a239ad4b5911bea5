// The recipes of the manual, for the tests that run them.
import { parseSettings } from "../src/settings/file.ts";
import { ROOT } from "./script.ts";

export type Recipes = Record<string, Record<string, string>>;

/**
 * Maps each recipe's heading to its variables. A recipe with no variables has its commands instead,
 * each keyed by the comment above it.
 */
export function readRecipes(): Recipes {
  const sections = Deno.readTextFileSync(`${ROOT}docs/recipes.md`).split(/^## /m);
  return Object.fromEntries(sections.flatMap((section) => {
    const settings = section.match(/```ini\n([^`]*)/)?.[1];
    const commands = [...section.matchAll(/^# (.*)\n(\w.*)/gm)].map((found) => found.slice(1));
    const variables = settings
      ? parseSettings(settings).assignments.map(({ name, value }) => [name, value])
      : commands;
    return [[section.split("\n")[0], Object.fromEntries(variables)]];
  }));
}
