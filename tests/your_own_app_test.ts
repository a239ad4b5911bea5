// Runs the commands of docs/your-own-app.md as they are written. The emulated board runs the last
// step, Compose.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../tools/process.ts";
import { run } from "../tools/script.ts";
import { eventually, inTerminal, knob, ROOT, tempFile, without } from "./support.ts";

/** The text of each `sh` block on a page. */
function commandsOn(page) {
  return Deno.readTextFileSync(`${ROOT}docs/${page}`).match(/(?<=```sh\n)[^`]*(?=\n```)/g);
}

it(
  "the page leads from a checkout to a tested app",
  { skip: without("node") || without("script") },
  async () => {
    const [install, menu, keys, script, replay, test, ...others] = commandsOn("your-own-app.md");
    assert.deepEqual(others, ["docker compose up"]);

    // The Deno that runs this test replaces the first line, which would download the README's version.
    const [installDeno, installKnob, ...enter] = install.split("\n");
    const [pinned] = Deno.readTextFileSync(`${ROOT}README.md`).match(/deno@[\d.]+/);
    assert.equal(installDeno, `npm install --global ${pinned}`);
    // Like npm's command, this one starts Deno as a child, and passes no signal on.
    const npmBin = tempFile();
    Deno.mkdirSync(npmBin);
    const wrapper = `#!/bin/sh\n"${Deno.execPath()}" "$@"\nexit $?\n`;
    Deno.writeTextFileSync(`${npmBin}/deno`, wrapper, { mode: 0o755 });
    const env = {
      HOME: tempFile(),
      DENO_INSTALL_ROOT: "",
      DENO_DIR: JSON.parse(await run(Deno.execPath(), "info", "--json")).denoDir,
      PATH: `${npmBin}:${Deno.env.get("PATH")}`,
      RENC_LISTENER_PORT: "0",
    };
    const shell = (...lines) => ["bash", "-ec", [`cd "${ROOT}"`, ...lines].join("\n")];
    async function succeeds(...lines) {
      await using command = new Process(shell(...lines), { env });
      assert.equal(await command.ended(180_000), 0, command.stdout + command.stderr);
      return command.stdout;
    }
    await succeeds(installKnob);

    await using app = new Process(shell(...enter, `exec ${menu}`), { env });
    await app.printed(/Menu:/);
    env.RENC_LISTENER_PORT = app.stdout.match(/port (\d+)/)[1];

    await using terminal = inTerminal(shell(...enter, keys), { env });
    await terminal.printed(/Position 0/);
    await terminal.write("\x1b[C h\x1b[Dq");
    assert.equal(await terminal.ended(), 0);
    await eventually(
      () => app.stdout,
      /Lights: \[On\].*\nMenu: Radio \[Lights\].*\nMenu: \[Radio\].*\n$/,
    );

    await succeeds(...enter, script);
    await eventually(() => app.stdout, /Selected Off\nMenu: .*\n$/);
    await succeeds(...enter, replay);
    assert.match(await succeeds(...enter, test), /pass 4\n/);

    // If the signal missed it, the program would end by itself after the pause.
    const longScript = "exec rotary-knob simulate R 50s R";
    await using simulate = new Process(shell(...enter, longScript), { env });
    await simulate.printed(/R value 1/);
    await simulate.signal("SIGTERM");
    assert.equal(await simulate.ended(), 0);
  },
);

it("the example of the gestures page sends what it says", async () => {
  const [, script, flags] = commandsOn("gestures.md")[0].match(/"(.*)" (.*?) +# sends K, then H/);
  const { stdout } = await knob(["simulate", script, ...flags.split(" ")], {
    RENC_LISTENER_ADDRESS: "none",
  });
  assert.deepEqual(stdout.match(/\w(?= value)/g), ["K", "H"]);
});
