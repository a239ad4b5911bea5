// How `setup` reads an answer, from a pipe and at a terminal.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { inTerminal, ROOT, without } from "../support.ts";

const asking = (steps) => [
  Deno.execPath(),
  "eval",
  `import { personAtTerminal } from "${ROOT}src/cli/person.ts";
  import { exit } from "${ROOT}src/cli/terminal.ts";
  const { ask, say, show } = personAtTerminal(false, new AbortController().signal);
  try { ${steps} } catch (error) { say(error.message); }
  await exit(0);`,
];

it("from a pipe, each question takes one line, and each count gets a line of its own", async () => {
  await using program = new Process(asking(`
    for (const count of "112") show(count);
    say("done");
    while (true) say("<" + await ask("Which?") + ">");`));
  await program.write("é😀\x7fab\bc\r\nwrong\x15right\n\nhalf\x04");
  await program.ended();
  assert.deepEqual(program.stdout.split("\nWhich? \n"), [
    "1\n2\ndone",
    "<éac>",
    "<right>",
    "<>",
    "the input ended; in a script, give the settings as flags, and --yes\n",
  ]);
});

it("a terminal hides a password and no other answer, and keeps a count on one row", {
  skip: without("script"),
}, async () => {
  await using terminal = inTerminal(
    asking(`
      show("1");
      show("2".repeat(30));
      const answers = [await ask("Password?", true), await ask("Name?")];
      say(answers.map(({ length }) => length).join());`),
    { columns: 20 },
  );
  await terminal.printed(/Password\? /);
  await terminal.write("hunter2\r");
  await terminal.printed(/Name\? /);
  await terminal.write("pi\r");
  await terminal.ended();
  assert.match(terminal.stdout, /1\r2{20}\r\nPassword\? \r\nName\? pi\r\n7,2\r\n$/);
});
