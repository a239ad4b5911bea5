// Adds settings to a copy of the program, as CONTRIBUTING.md says: one row each, and nothing else.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { CORPUS, KNOB, ROOT, tempFile } from "../support.ts";

const ROWS = `
  lightMax: { kind: PERCENT, default: "100", help: "the highest brightness" },
  lightToken: { kind: anyText("TEXT"), isSecret: true, help: "the light's token" },
  lightPin: { kind: integer(1000, 9999), isSecret: true, help: "the light's PIN" },`;

const copy = tempFile();
Deno.mkdirSync(copy);
await run("cp", "-r", `${ROOT}src`, `${ROOT}deno.json`, copy);
const table = `${copy}/src/settings/table.ts`;
Deno.writeTextFileSync(table, Deno.readTextFileSync(table).replace("const SOUND = {", `$&${ROWS}`));

const launch = (args, env = {}) =>
  new Process([...KNOB.slice(0, -1), `${copy}/src/main.ts`, ...args], { env });

async function finished(args, env) {
  await using program = launch(args, env);
  return { status: await program.ended(), said: program.stdout + program.stderr };
}

const REPLAY = ["replay", `${CORPUS}rocking.vcd`];

it("a new setting does not stop a file whose knob has a variable of that name", async () => {
  const file = tempFile("RENC_KNOBS=light\nRENC_LIGHT_MAX=500\nRENC_LIGHT_STEP=900\n");
  const { status, said } = await finished([...REPLAY, "--config", file]);
  assert.equal(status, 0);
  assert.match(said, /R value 500/);
  assert.match(said, /RENC_LIGHT_MAX in \S+, line 2, sets --max for the knob named light/);
});

it("the mark in its row hides a new secret in errors, in setup and from a command", async () => {
  const env = {
    RENC_KNOBS: "a",
    RENC_LIGHT_TOKEN: "hunter2",
    RENC_A_LIGHT_TOKEN: "hunter2",
    RENC_LIGHT_MAX: "7",
  };
  const file = tempFile("RENC_LIGHT_TOKEN=hunter1\n");
  Deno.chmodSync(file, 0o644);
  const runs = [
    [[...REPLAY, "--light-pin", "hunter2"], {}, /--light-pin must be a whole number/],
    [[...REPLAY, "--config", tempFile("RENC_LIGHT_PIN=hunter2")], {}, /line 1, must be/],
    [[...REPLAY, "--send", "--listener-address", "none", "--exec", "env"], env, /RENC_LIGHT_MAX=7/],
    [
      ["setup", "--yes", "--config", file, "--edges-per-detent", "4", "--light-token", "hunter2"],
      {},
      /\+ RENC_LIGHT_TOKEN=\.\.\.[^]*other users can read/,
    ],
  ];
  for (const [args, env, expected] of runs) {
    const { said } = await finished(args, env);
    assert.match(said, expected);
    assert.doesNotMatch(said, /hunter/);
  }
});

it("status does not show a new secret", async () => {
  const file = tempFile(
    `RENC_STATUS_SOCKET=${tempFile()}\nRENC_LISTENER_ADDRESS=none\nRENC_LIGHT_TOKEN=hunter2 # a\n`,
  );
  await using daemon = launch(["replay", "-", "--send", "--config", file]);
  await daemon.write(Deno.readTextFileSync(`${CORPUS}rocking.vcd`));
  await daemon.printed(/R value/);
  for (const format of [[], ["--json"]]) {
    const { said } = await finished(["status", "--config", file, ...format]);
    assert.match(said, /position/i);
    assert.doesNotMatch(said + daemon.stderr, /hunter/);
  }
});
