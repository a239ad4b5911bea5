import assert from "node:assert/strict";
import { it } from "node:test";
import { loadPosition, PositionSaver } from "../../src/daemon/state_file.ts";
import { fc, tempFile } from "../support.ts";

it("a file of format 1 opens", async () => {
  assert.equal(await loadPosition(tempFile('{"version":1,"position":-42}\n'), assert.fail), -42);
});

it("a missing file is no position and no warning", async () => {
  assert.equal(await loadPosition(tempFile(), assert.fail), undefined);
});

it("the last position comes back, and an update alone writes nothing", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer(), { minLength: 1 }), async (positions) => {
      const path = tempFile();
      const saver = new PositionSaver(path, 0, undefined, assert.fail);
      for (const position of positions) saver.update(position);
      assert.throws(() => Deno.statSync(path), Deno.errors.NotFound);
      await saver.flush();
      assert.equal(await loadPosition(path, assert.fail), positions.at(-1));
    }),
    { numRuns: 20 },
  ));

it("a save replaces the file, and never writes into it", async () => {
  const path = tempFile('{"version":1,"position":1}');
  using old = await Deno.open(path);
  await new PositionSaver(path, 2, 1, assert.fail).flush();
  assert.match(await new Response(old.readable).text(), /"position":1/);
  assert.equal(await loadPosition(path, assert.fail), 2);
});

it("a damaged file is set aside whole, with a warning", async () => {
  const odd = ['"7"', "1.5", "2147483648", "null"].map((p) => `{"version":1,"position":${p}}`);
  for (const text of ["", "null", '{"version":1,"posi', '{"version":2,"position":1}', ...odd]) {
    const warnings = [];
    assert.equal(await loadPosition(tempFile(text), (w) => warnings.push(w)), undefined);
    assert.equal(Deno.readTextFileSync(warnings[0].match(/aside as (.*)/)[1]), text);
  }
});

it("a folder is refused, and left where it is", () =>
  assert.rejects(loadPosition(".", assert.fail), /plain file/));

it("a failed save warns, and the next one tries again", async () => {
  const folder = tempFile();
  const warnings = [];
  const saver = new PositionSaver(`${folder}/state`, 3, undefined, (w) => warnings.push(w));
  await saver.flush();
  assert.match(warnings.join(), /cannot save/);
  Deno.mkdirSync(folder);
  await saver.flush();
  assert.equal(await loadPosition(`${folder}/state`, assert.fail), 3);
});
