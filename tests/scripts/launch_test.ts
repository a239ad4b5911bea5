import assert from "node:assert/strict";
import { it } from "node:test";
import { launchCommands, run, V8_FLAGS } from "../../tools/script.ts";
import { tempFile } from "../support.ts";

it("the packaged program has its V8 flags, except to replay a file", async () => {
  const [file, fifo] = [tempFile("text"), tempFile()];
  await run("mkfifo", fifo);
  const hasFlags = async (...args) =>
    (await run("sh", "-c", launchCommands("folder", "echo"), "rotary-knob", ...args))
      .includes(` ${V8_FLAGS} `);
  const live = [[], ["run"], ["replay", "-", "--send"], ["replay", fifo], ["replay", "/dev/null"]];
  for (const args of live) assert.equal(await hasFlags(...args), true, args.join(" "));
  assert.equal(await hasFlags("replay", file, "--json"), false);
});
