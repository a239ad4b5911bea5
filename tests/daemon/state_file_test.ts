import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { it } from "node:test";
import { StateFile } from "../../src/daemon/state_file.ts";
import { waitFor } from "../../tools/process.ts";
import { fc, tempFile } from "../support.ts";

const textOf = (position) => `{"version":1,"position":${position}}\n`;
const read = Deno.readTextFileSync;

/** Loads the file, moves through these positions, and closes it. Gives what it had held. */
async function visit(path, positions = [], warn = assert.fail) {
  await using state = new StateFile(path, warn);
  const loaded = await state.load();
  for (const position of positions) state.update(position);
  return loaded;
}

it("a file of format 1 opens", async () => {
  assert.equal(await visit(tempFile('{"version":1,"position":-42}\n')), -42);
  assert.equal(await visit(tempFile('\uFEFF{ "version": 1, "position": 7 }\r\n')), 7);
});

it("a missing or empty file is no position and no warning", async () => {
  for (const text of [undefined, ""]) assert.equal(await visit(tempFile(text)), undefined);
});

it("the last position comes back", () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.integer(), { minLength: 1 }), async (positions) => {
      const path = tempFile();
      await visit(path, positions);
      assert.equal(await visit(path), positions.at(-1));
    }),
    { numRuns: 20 },
  ));

it("a closed file is free, even while another thread is starting a program", async () => {
  const starting = 'postMessage(0); while (true) await new Deno.Command("true").output();';
  const worker = new Worker(
    URL.createObjectURL(new Blob([starting], { type: "text/javascript" })),
    { type: "module" },
  );
  await new Promise((running) => worker.onmessage = running);
  const path = tempFile(textOf(1));
  try {
    for (let i = 0; i < 300; i++) assert.equal(await visit(path), 1);
  } finally {
    worker.terminate();
  }
});

it("changes are saved together, three seconds after the first", async (test) => {
  const path = tempFile(textOf(1));
  await using state = new StateFile(path, assert.fail);
  await state.load();
  const flush = test.mock.method(state, "flush");
  test.mock.timers.enable({ apis: ["setTimeout"] });
  try {
    state.update(2);
    test.mock.timers.tick(2999);
    state.update(3);
    assert.equal(flush.mock.callCount(), 0);
    test.mock.timers.tick(1);
  } finally {
    test.mock.timers.reset();
  }
  await flush.mock.calls[0].result;
  assert.equal(read(path), textOf(3));
});

it("a save replaces the file, and keeps its mode and owner", async () => {
  const path = tempFile(textOf(1));
  Deno.chmodSync(path, 0o640);
  // Only root can give a file away.
  await Deno.chown(path, 1234, 4321).catch(() => {});
  const { mode, uid, gid } = Deno.statSync(path);
  using old = await Deno.open(path);
  await visit(path, [2]);
  assert.equal(await new Response(old.readable).text(), textOf(1));
  const now = Deno.statSync(path);
  assert.deepEqual([read(path), now.mode, now.uid, now.gid], [textOf(2), mode, uid, gid]);
});

it("a symbolic link stays, even to a file that does not exist yet", async () => {
  const [link, target] = [tempFile(), tempFile()];
  Deno.symlinkSync(target.split("/").at(-1), link);
  for (const position of [5, 6]) {
    await visit(link, [position]);
    assert.deepEqual([Deno.lstatSync(link).isSymlink, read(target)], [true, textOf(position)]);
  }
});

it("a file that cannot be replaced is written in place", async () => {
  const [linked, other, blocked] = [tempFile(textOf(1)), tempFile(), tempFile(textOf(1))];
  Deno.linkSync(linked, other);
  Deno.mkdirSync(`${blocked}.new/full`, { recursive: true });
  for (const position of [-123456, 7]) {
    for (const path of [linked, blocked]) await visit(path, [position]);
    assert.deepEqual([read(other), read(blocked)], [textOf(position), textOf(position)]);
  }
});

it("a damaged file is set aside whole, with a warning", async () => {
  const odd = ['"7"', "1.5", "2147483648", "null"].map(textOf);
  const long = textOf(1) + " ".repeat(5000);
  for (const text of ["null", '{"version":1,"posi', '{"version":2,"position":1}', long, ...odd]) {
    const warnings = [];
    assert.equal(await visit(tempFile(text), [3], (w) => warnings.push(w)), undefined);
    assert.equal(read(warnings[0].match(/aside as (.*)/)[1]), text);
  }
});

it("a file that can be neither read nor set aside is never written", async () => {
  // The name has no room for a suffix.
  const path = tempFile().replace(/[^/]*$/, "x".repeat(245));
  Deno.writeTextFileSync(path, "precious");
  const warnings = [];
  await visit(path, [3], (w) => warnings.push(w));
  assert.match(warnings.join(), /cannot restore.*left as it is/);
  assert.equal(read(path), "precious");
});

it("a folder is refused, and left where it is", () => assert.rejects(visit("."), /plain file/));

it("a second user of the file is refused, before a save and after one", async () => {
  const path = tempFile(textOf(1));
  await using first = new StateFile(path, assert.fail);
  await first.load();
  await assert.rejects(visit(path), /in use by another rotary-knob/);
  first.update(2);
  await first.flush();
  await assert.rejects(visit(path), /in use by another rotary-knob/);
});

it("a failed save warns, and is tried again with no further turn", async () => {
  const folder = tempFile();
  const warnings = [];
  await using state = new StateFile(`${folder}/state`, (w) => warnings.push(w), 20);
  await state.load();
  state.update(3);
  await state.flush();
  assert.match(warnings.join(), /cannot save/);
  Deno.mkdirSync(folder);
  const path = `${folder}/state`;
  assert.ok(await waitFor(() => existsSync(path) && read(path) === textOf(3), 60_000));
});
