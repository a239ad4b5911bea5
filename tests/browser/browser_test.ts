// Runs pages.ts in a process of its own. So Playwright is downloaded only if there is a browser,
// and no other test gets the permissions that Playwright needs.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { ROOT, without } from "../support.ts";

it("Playwright is not in deno.lock, where every user would download it", () => {
  assert.doesNotMatch(Deno.readTextFileSync(`${ROOT}deno.lock`), /playwright/);
});

it("the built-in page and the kiosk work in Chromium", { skip: without("chromium") }, async () => {
  const file = `${ROOT}tests/browser/pages.ts`;
  const flags = ["--allow-all", "--no-check", "--no-lock"];
  await using tests = new Process([Deno.execPath(), "test", ...flags, file]);
  assert.equal(await tests.ended(600_000), 0, tests.stdout + tests.stderr);
});
