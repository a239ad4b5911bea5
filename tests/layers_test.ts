import assert from "node:assert/strict";
import { dirname, join, relative } from "node:path";
import { it } from "node:test";
import { ROOT } from "./support.ts";

/** Within each of these folders, a part may import the parts before it, and none after. */
const LAYERS = {
  "": "src mod.ts packet.ts models tools hil scripts deploy examples tests",
  "src/":
    "errors.ts version.ts queue.ts waiting.ts wrap.ts core system gpio net settings outputs waveform plot doctor status daemon simulate library setup cli main.ts service.ts",
  "hil/": "runner cases benches main.ts",
};

function sourcesIn(folder) {
  return [...Deno.readDirSync(ROOT + folder)].flatMap(({ name, isDirectory }) => {
    if (/^(\.|dist$|hil-results$|node_modules$)/.test(name)) return [];
    if (isDirectory) return sourcesIn(`${folder}${name}/`);
    return name.endsWith(".ts")
      ? [[folder + name, Deno.readTextFileSync(ROOT + folder + name)]]
      : [];
  });
}

for (const [folder, order] of Object.entries(LAYERS)) {
  it(`imports point one way in /${folder}`, () => {
    const rankOf = (path) => order.split(" ").indexOf(path.slice(folder.length).split("/")[0]);
    const sources = sourcesIn(folder);
    assert.ok(sources.length > 10);
    for (const [file, text] of sources) {
      assert.notEqual(rankOf(file), -1, `${file} is in no layer`);
      for (const [, specifier] of text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)) {
        const target = relative(ROOT, join(ROOT, dirname(file), specifier));
        if (!target.startsWith(folder)) continue;
        assert.ok(rankOf(target) <= rankOf(file), `${file} imports ${target}`);
      }
    }
  });
}

it("the core imports nothing else, and has no clock, timer or system call", () => {
  for (const [file, text] of sourcesIn("src/core/")) {
    const code = text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
    assert.doesNotMatch(code, /from "(?!\.\/)|Deno\.|Date|performance|setTimeout|random/, file);
  }
});

it("every property is awaited, because the runner can miss the failure of one that is not", () => {
  const calls = sourcesIn("tests/").flatMap(([file, text]) => {
    // A shorthand such as `const check = (test) => fc.assert(...)` must be awaited too.
    const shorthands = [...text.matchAll(/const (\w+) = \(.*\) =>\s+fc\.assert\(/g)];
    const names = ["fc\\.assert", ...shorthands.map(([, name]) => name)].join("|");
    const found = text.matchAll(new RegExp(`(\\S+)\\s+(?:${names})\\(`, "g"));
    return [...found].map(([, before]) => [file, before]);
  });
  assert.ok(calls.length > 20);
  assert.deepEqual(calls.filter(([, before]) => !["await", "return", "=>"].includes(before)), []);
});
