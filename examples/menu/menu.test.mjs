// Run `node --test` in this folder. It needs `rotary-knob` on the PATH, and no hardware.
import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { createSocket } from "node:dgram";
import { Buffer } from "node:buffer";
import { env, execPath } from "node:process";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { promisify } from "node:util";

/** Starts the menu on a free port. It is stopped when the test ends, or after a minute. */
async function startMenu(t) {
  const options = { env: { ...env, RENC_LISTENER_PORT: "0" }, timeout: 60_000 };
  const app = spawn(execPath, ["menu.mjs"], options);
  t.after(() => app.kill());
  const lines = createInterface(app.stdout)[Symbol.asyncIterator]();
  const nextLine = async () => (await lines.next()).value;
  const port = (await nextLine()).match(/\d+/)[0];
  const settings = ["--config", "knob.env", "--listener-address", `127.0.0.1:${port}`];
  async function shows(...expected) {
    for (const line of expected) assert.equal(await nextLine(), line);
  }
  await shows("Menu: [Radio] Lights Timer About");
  const knob = (...args) => promisify(execFile)("rotary-knob", [...args, ...settings]);
  return { port: Number(port), knob, shows };
}

test("a click selects, and a hold goes back", async (t) => {
  const { knob, shows } = await startMenu(t);
  await knob("simulate", "click R click hold");
  await shows(
    "Radio: [Jazz] News Rock",
    "Radio: Jazz [News] Rock",
    "Selected News",
    "Menu: [Radio] Lights Timer About",
  );
});

test("the recorded session dims the lights", async (t) => {
  const { knob, shows } = await startMenu(t);
  await knob("replay", "session.vcd", "--send", "--speed", "10");
  await shows(
    "Menu: Radio [Lights] Timer About",
    "Lights: [On] Dim Off",
    "Lights: On [Dim] Off",
    "Selected Dim",
    "Menu: Radio [Lights] Timer About",
  );
});

test("the cursor goes on from where it was when the daemon restarts", async (t) => {
  const { knob, shows } = await startMenu(t);
  await knob("simulate", "2R");
  await shows("Menu: Radio [Lights] Timer About", "Menu: Radio Lights [Timer] About");
  await knob("simulate", "R");
  await shows("Menu: Radio Lights Timer [About]");
});

test("the cursor follows the letter after `rotary-knob set`", async (t) => {
  const { port, shows } = await startMenu(t);
  const socket = createSocket("udp4");
  t.after(() => socket.close());
  // These are R with the values 3 and 1. Between them, the position was set to 0.
  for (const packet of ["520000000300000000", "5200000001000000c8"]) {
    socket.send(Buffer.from(packet, "hex"), port, "127.0.0.1");
  }
  await shows("Menu: Radio [Lights] Timer About", "Menu: Radio Lights [Timer] About");
});
