// Debian's mpd on loopback, with a queue of silent tracks.
import assert from "node:assert/strict";
import { connect, createServer } from "node:net";
import { Process, sleep } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { tempFile, without } from "../support.ts";

export const needsMpd = { skip: without("mpd") || without("mpc") };
export const PASSWORD = "p%ss:w\\rd";

/** Two minutes of silence as a Sun audio file: a header of six numbers, then 8-bit samples. */
function silence() {
  const bytes = new Uint8Array(24 + 120 * 8000);
  [0x2e736e64, 24, 120 * 8000, 2, 8000, 1]
    .forEach((number, i) => new DataView(bytes.buffer).setUint32(4 * i, number));
  return bytes;
}

/** It plays the first of `tracks`. `more` is added to its configuration. */
export async function startMpd(port, volume, { tracks = 1, more = "" } = {}) {
  const music = tempFile();
  Deno.mkdirSync(music);
  Deno.writeFileSync(`${music}/silence.au`, silence());
  const config = `bind_to_address "127.0.0.1"\nport "${port}"\nzeroconf_enabled "no"
    music_directory "${music}"\ndb_file "${tempFile()}"
    password ${JSON.stringify(`${PASSWORD}@read,add,control,admin`)}
    audio_output {\ntype "null"\nname "null"\nmixer_type "software"\n}\n${more}`;
  const mpd = new Process(["mpd", "--no-daemon", "--stderr", tempFile(config)]);
  await mpd.printed(/added .?silence/);
  const mpc = (...args) =>
    run("mpc", "--host", `${PASSWORD}@127.0.0.1`, "--port", `${port}`, ...args);
  for (
    const args of [
      "update --wait",
      `add${" silence.au".repeat(tracks)}`,
      "play",
      `volume ${volume}`,
    ]
  ) {
    await mpc(...args.split(" "));
  }
  async function shows(pattern) {
    for (let tries = 0; tries < 200 && !pattern.test(await mpc()); tries++) await sleep(50);
    assert.match(await mpc(), pattern);
  }
  return Object.assign(mpd, { mpc, shows });
}

/** A port that passes all on to `port`. `onRequest` sees each request first, and can hold it up. */
export async function proxyTo(port, { answerMs = 0, onRequest = () => {} }) {
  const sockets = [];
  const server = createServer((client) => {
    const mpd = connect(port, "127.0.0.1");
    sockets.push(client.on("error", () => {}), mpd.on("error", () => {}));
    client.on("data", async (bytes) => (await onRequest(`${bytes}`), mpd.write(bytes)));
    mpd.on("data", (bytes) => setTimeout(() => client.write(bytes), answerMs));
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  return {
    port: server.address().port,
    [Symbol.dispose]: () => (server.close(), sockets.forEach((one) => one.destroy())),
  };
}
