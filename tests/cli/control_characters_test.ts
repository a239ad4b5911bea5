// Text from a user, a file or a daemon must reach the terminal as text, on every path.
import assert from "node:assert/strict";
import { it } from "node:test";
import { plain } from "../../src/cli/terminal.ts";
import { Process } from "../../tools/process.ts";
import { answering, reportOf } from "../status/reports.ts";
import { knob, ROOT, start, tempFile } from "../support.ts";

const CLEAR = "\x1b[2J";
const SHOWN = "\\u{1b}[2J";

it("control, format and separator characters are escaped, and letters are not", () => {
  assert.equal(
    plain("é\x07\r\n\x9b\u202e\u2028\u2029‾"),
    "é\\u{7}\\u{d}\\u{a}\\u{9b}\\u{202e}\\u{2028}\\u{2029}‾",
  );
});

it("every kind of message escapes them, and a warning is not repeated", async () => {
  const script = `
    import { flush, note, tell, warn } from "${ROOT}src/cli/terminal.ts";
    import { personAtTerminal } from "${ROOT}src/cli/person.ts";
    import { loggersFor } from "${ROOT}src/cli/serving.ts";
    const clear = ${JSON.stringify(CLEAR)};
    const knob = { name: "bass", logEnabled: true };
    for (const say of [tell, note, warn, warn]) say("a" + clear);
    for (const text of "bbc") loggersFor(knob).warn(text + clear);
    loggersFor(knob, true).log("d" + clear);
    loggersFor(knob).log("e" + clear);
    loggersFor({ ...knob, logEnabled: false }).log?.("never");
    personAtTerminal(true, new AbortController().signal).say("f\\n" + clear);
    await flush();`;
  await using program = new Process([Deno.execPath(), "eval", script]);
  await program.ended();
  assert.deepEqual(program.stderr.replaceAll(SHOWN, "*").split("\n"), [
    "a*",
    "rotary-knob: note: a*",
    "rotary-knob: warning: a*",
    "rotary-knob: warning: bass: b*",
    "rotary-knob: warning: bass: c*",
    "bass: d*",
    "",
  ]);
  assert.equal(program.stdout.replaceAll(SHOWN, "*"), "bass: e*\nf\n*\n");
});

it("so do a running daemon's warning, doctor's checks, and status with and without a daemon", async () => {
  const missing = `${tempFile()}/${CLEAR}`;
  await using daemon = await answering([reportOf({ notes: [CLEAR] })]);
  await using watching = start(["status", "--watch", "--status-socket", missing]);
  const programs = await Promise.all([
    knob(["simulate", "R", "--listener-address", "none", "--state-file", missing]),
    knob(["doctor", "--config", "none", "--listener-address", "none", "--libgpiod", missing]),
    knob(["status", "--status-socket", daemon.path]),
    watching.printed(/no daemon/).then(() => watching),
  ]);
  for (const text of programs.map(({ stdout, stderr }) => stdout + stderr)) {
    assert.ok(text.includes(SHOWN) && !text.includes(CLEAR), text);
  }
});
