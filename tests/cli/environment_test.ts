import assert from "node:assert/strict";
import { it } from "node:test";
import { passOnVariables } from "../../src/cli/environment.ts";

it("the file's variables are passed on, except ours, a damaged one and one that is set", (t) => {
  const set = t.mock.method(Deno.env, "set", () => {});
  t.mock.method(Deno.env, "has", (name) => /PATH|HOME|TAKEN/.test(name));
  const passed = "PATH HOME MY_RENC_A LOG_ENABLED_2 Environments OLD_A".split(" ");
  const kept = "RENC_STEP renc_step LOG_ENABLED Environment TAKEN MY_PATH PATHS".split(" ");
  const assignments = [...passed, ...kept].map((name) => ({ name, value: `of ${name}` }));
  passOnVariables({ assignments: [...assignments, { name: "B", damage: "second setting" }] });
  const calls = set.mock.calls.map((call) => call.arguments);
  t.mock.restoreAll();
  assert.deepEqual(calls, passed.map((name) => [name, `of ${name}`]));
});
