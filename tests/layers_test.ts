import assert from "node:assert/strict";
import { it } from "node:test";
import { ROOT } from "./support.ts";

/** Each folder may import those before it, and none after. */
const LAYERS = ["core", "gpio", "net", "waveform", "plot", "doctor", "daemon", "cli"];

const sources = (layer) =>
  [...Deno.readDirSync(`${ROOT}src/${layer}`)].map((
    { name },
  ) => [`${layer}/${name}`, Deno.readTextFileSync(`${ROOT}src/${layer}/${name}`)]);

it("imports point one way, toward the core", () => {
  LAYERS.forEach((layer, i) => {
    for (const [file, text] of sources(layer)) {
      for (const [, other] of text.matchAll(/"\.\.\/([\w.]+)\//g)) {
        assert.ok(LAYERS.slice(0, i).includes(other), `${file} imports ${other}`);
      }
    }
  });
});

it("the core imports nothing else, and has no clock, timer or system call", () => {
  for (const [file, text] of sources("core")) {
    const code = text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "");
    assert.doesNotMatch(code, /from "(?!\.\/)|Deno\.|Date|performance|setTimeout|random/, file);
  }
});
