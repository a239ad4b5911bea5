import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { it } from "node:test";
import { Process } from "../tools/process.ts";
import { run } from "../tools/script.ts";
import { COMMANDS } from "../src/cli/commands.ts";
import { flagOf, variableOf } from "../src/settings/options.ts";
import { SETTINGS } from "../src/settings/table.ts";
import { CORPUS, eventually, freePort, knob, ROOT, without } from "./support.ts";

const read = (path) => Deno.readTextFileSync(ROOT + path);
const PAGES = readdirSync(`${ROOT}docs`, { recursive: true }).filter((name) =>
  name.endsWith(".md")
);

it("the settings page has the table's settings, flags and defaults, and no others", () => {
  const rows = [
    ...read("docs/settings.md").matchAll(/^\| `([A-Z_]+)` +\| `(--[\w-]+)` +\| (?:`(.*?)`)?/gm),
  ];
  assert.deepEqual(
    rows.map(([, ...cells]) => cells),
    Object.entries(SETTINGS).map(([key, option]) => [variableOf(key), flagOf(key), option.default]),
  );
});

it("every command and its flags are in the manual", () => {
  const manual = PAGES.map((page) => read(`docs/${page}`)).join();
  for (const [name, { flags }] of Object.entries(COMMANDS)) {
    for (const word of [name, ...Object.keys(flags).map(flagOf)]) {
      assert.ok(manual.includes(`\`${word}`), word);
    }
  }
});

it("the README lists every page, and no link is dead", () => {
  for (const page of PAGES) assert.ok(read("README.md").includes(`(docs/${page})`), page);
  for (const path of ["README.md", "CONTRIBUTING.md", ...PAGES.map((page) => `docs/${page}`)]) {
    for (
      const [link, file, anchor] of read(path).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?/g)
    ) {
      const url = new URL(file, `file://${ROOT}${path}`);
      Deno.statSync(url);
      if (!anchor) continue;
      const anchors = Deno.readTextFileSync(url).match(/(?<=^#+ ).*/gm)
        .map((title) => title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
      assert.ok(anchors.includes(anchor), `${path}: ${link}`);
    }
  }
});

const LISTENERS = {
  "node.mjs": ["node"],
  "deno.ts": [Deno.execPath(), "run", "--allow-net", "--unstable-net"],
  "python.py": ["python3"],
};
for (const [file, command] of Object.entries(LISTENERS)) {
  it(`the listener ${file} decodes the packets`, { skip: without(command[0]) }, async () => {
    const path = `deploy/listeners/${file}`;

    const port = await freePort();
    await using listener = new Process([...command, ROOT + path, `${port}`], {
      env: { NO_COLOR: "1" },
    });
    const expected = `${port} R -4 0\n${port} L -5 110\n`;
    // The listeners say nothing when they are ready, but the kernel lists their port.
    const inHex = new RegExp(`:${port.toString(16).padStart(4, "0")} `, "i");
    const sockets = ["udp", "udp6"].map((table) => `/proc/net/${table}`);
    await eventually(() => run("sh", "-c", `cat ${sockets.join(" ")} 2>/dev/null; true`), inHex);
    const flags = ["--send", "--initial", "-5", "--listener-port", `${port}`];
    await knob(["replay", `${CORPUS}rocking.vcd`, ...flags]);
    await eventually(() => listener.stdout.slice(0, expected.length), expected);
  });
}
