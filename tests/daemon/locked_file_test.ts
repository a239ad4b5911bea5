// The cases of a locked file that an ordinary folder does not bring about.
import assert from "node:assert/strict";
import { it } from "node:test";
import { LockedFile } from "../../src/daemon/locked_file.ts";
import { StateFile } from "../../src/daemon/state_file.ts";
import { tempFile } from "../support.ts";

it("the lock moves to a file that was put in its place", async () => {
  const [path, oldName] = [tempFile("old"), tempFile()];
  using file = new LockedFile(path);
  await file.open();
  Deno.renameSync(path, oldName);
  Deno.writeTextFileSync(path, "new");
  await file.open();
  await assert.rejects(new LockedFile(path).open(), /in use by another rotary-knob/);
  using old = new LockedFile(oldName);
  assert.ok(await old.open());
});

it("a file system with no locks is used without them", async (t) => {
  t.mock.method(Deno.FsFile.prototype, "tryLock", () => Promise.reject(new Error("no locks")));
  using file = new LockedFile(tempFile("old"));
  assert.ok(await file.open().finally(() => t.mock.restoreAll()));
});

it("a state file is not written for a position that it has, nor after it is closed", async (t) => {
  const write = t.mock.method(LockedFile.prototype, "write");
  const state = new StateFile(tempFile('{"version":1,"position":7}'), assert.fail);
  await state.load();
  state.update(7);
  await state[Symbol.asyncDispose]();
  state.update(8);
  await state.flush();
  assert.equal(write.mock.callCount(), 0);
  write.mock.restore();
});
