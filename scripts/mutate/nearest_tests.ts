// Finds the quick tests that are nearest to a source file.
import { dirname, join } from "node:path";
import { ROOT } from "../../tools/script.ts";

/** A test that starts a program, as in `await knob([...])`, is too slow to run for every mutant. */
const STARTS_A_PROGRAM = /(?<![.\w])(knob|liveKnob|start\w*|pipeline|makeCard|Process)\(/;
/** Nearly every test imports this file, so a path through it says nothing about nearness. */
const SHARED_BY_ALL = "tests/support.ts";

/** The quick tests that import `source` in the fewest steps. Paths start at the project's root. */
export function nearestTests(source: string): string[] {
  const quick = testsIn("tests").filter((test) => !STARTS_A_PROGRAM.test(textOf(test)));
  const reaching = quick.filter((test) => stepsTo(source, test) < Infinity);
  // The tests of src/outputs/... are in tests/outputs, and so on.
  const ownFolder = `tests/${source.split("/")[1]}/`;
  return reaching
    .filter((test) => test.startsWith(ownFolder) || stepsTo(source, test) === 1)
    .sort((a, b) => stepsTo(source, a) - stepsTo(source, b));
}

function stepsTo(source: string, test: string): number {
  const seen = new Set([test, SHARED_BY_ALL]);
  for (let steps = 0, files = [test]; files.length > 0; steps++) {
    if (files.includes(source)) return steps;
    files = files.flatMap(importsOf).filter((file) => !seen.has(file) && seen.add(file));
  }
  return Infinity;
}

function importsOf(file: string): string[] {
  const relativeImports = textOf(file).matchAll(/from "(\.[^"]+\.ts)"/g);
  return [...relativeImports].map(([, specifier]) => join(dirname(file), specifier!));
}

function testsIn(folder: string): string[] {
  return [...Deno.readDirSync(ROOT + folder)].flatMap(({ name, isDirectory }) => {
    if (isDirectory) return testsIn(`${folder}/${name}`);
    return name.endsWith("_test.ts") ? `${folder}/${name}` : [];
  }).sort();
}

function textOf(file: string): string {
  return Deno.readTextFileSync(ROOT + file);
}
