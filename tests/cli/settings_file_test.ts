// What a command says of the settings file that it reads, or cannot read.
import assert from "node:assert/strict";
import { it } from "node:test";
import { fileNamed } from "../../src/cli/config.ts";
import { Process } from "../../tools/process.ts";
import { ROOT, tempFile } from "../support.ts";

it("the package's file is named when it is used, and a fault in it is only a warning", async () => {
  const texts = [undefined, "RENC_STEP=x\nRENC_MIN=1", "RENC_MIN=5\nRENC_MAX=1", "RENC_KNOBS=a,b"];
  const script = `
    import { knobsFor } from "${ROOT}src/cli/config.ts";
    import { flush, tell } from "${ROOT}src/cli/terminal.ts";
    for (const file of ${JSON.stringify(texts.map((text) => tempFile(text)))}) {
      const onFile = () => tell("read");
      const [{ min }] = knobsFor({ needsPackageFile: () => true }, new Map(), {}, file, onFile);
      tell("min " + min + "|");
    }
    await flush();`;
  await using program = new Process([Deno.execPath(), "eval", script]);
  await program.ended();
  const [missing, badLine, ...unusable] = program.stderr.split("|\n").slice(0, texts.length);
  assert.equal(missing, "min undefined");
  assert.match(
    badLine,
    /^read\n.*RENC_STEP.*line is ignored\n.*using the settings in \/.*\nmin 1$/,
  );
  for (const text of unusable) {
    assert.match(text, /^read\n.*warning: ignoring the service's settings: .+\nmin undefined$/);
  }
});

it("a file that is optional may be missing, but not damaged", () => {
  assert.deepEqual(fileNamed(`-${tempFile()}`).values, {});
  assert.deepEqual(fileNamed(`-${tempFile("RENC_MAX=5")}`).values, { RENC_MAX: "5" });
  assert.throws(() => fileNamed(`-${tempFile(Uint8Array.of(255, 254, 65, 0))}`), /not UTF-8/);
});
