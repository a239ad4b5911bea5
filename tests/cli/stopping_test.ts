// How the program ends when a part of it is stuck, and what a slow reader gets of the log.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { knob, ROOT, start, tempFile } from "../support.ts";

const running = (steps, launch) =>
  new Process([
    Deno.execPath(),
    "eval",
    `import { untilStopped } from "${ROOT}src/cli/signals.ts";
    import { exit, flush, log, tell } from "${ROOT}src/cli/terminal.ts";
    ${steps}`,
  ], launch);

it("each stop signal ends even a command that ignores it, with exit 0", async () => {
  await Promise.all(["SIGINT", "SIGTERM", "SIGHUP"].map(async (signal) => {
    await using program = running(`
      untilStopped().onabort = () => tell("told");
      setInterval(() => {}, 1000);
      tell("ready");`);
    await program.printed(/ready/);
    await program.signal(signal);
    assert.deepEqual([await program.ended(), program.stderr], [0, "ready\ntold\n"]);
  }));
});

it("the exit does not wait for a reader that has stalled", async () => {
  await using program = running('log("x".repeat(1e6)); await exit(3);', { unread: true });
  assert.equal(await program.ended(), 3);
});

it("the log drops lines while too many are waiting, and then goes on", async () => {
  await using program = running(`
    for (let i = 0; i < 1000; i++) log("x".repeat(1023) + "\\n");
    await flush();
    log("later");
    await flush();`);
  await program.ended();
  const lines = program.stdout.split("\n");
  assert.ok(lines.length > 250 && lines.length < 270, `${lines.length}`);
  assert.equal(lines.at(-1), "later");
});

it("setup says that it changed nothing, after an error and after a signal", async () => {
  const file = tempFile("RENC_STEP=2\n");
  const setup = ["setup", "--config", file, "--chip", tempFile()];
  await using asking = start(setup);
  await asking.printed(/\[17\]/);
  await asking.signal("SIGTERM");
  await asking.ended();
  for (const { status, stderr } of [asking, await knob([...setup, "--yes"])]) {
    assert.match(stderr, /note: using the settings in [^]*^Setup has stopped, and has left/m);
    assert.deepEqual([status, Deno.readTextFileSync(file)], [1, "RENC_STEP=2\n"]);
  }
});
