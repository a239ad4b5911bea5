// Runs pages.ts in a process of its own. So Playwright is downloaded only if there is a browser,
// and no other test gets the permissions that Playwright needs.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { ROOT, without } from "../support.ts";

it("the built-in page and the kiosk work in Chromium", { skip: without("chromium") }, async () => {
  const file = `${ROOT}tests/browser/pages.ts`;
  await using tests = new Process([Deno.execPath(), "test", "--allow-all", "--no-check", file]);
  assert.equal(await tests.ended(600_000), 0, tests.stdout + tests.stderr);
});
