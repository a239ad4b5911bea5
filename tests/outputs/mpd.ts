// Debian's mpd on loopback, with a queue of silent tracks.
import { connect, createServer } from "node:net";
import { Mpd } from "../../src/outputs/mpd.ts";
import { Process } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { writeSilence } from "../../tools/silence.ts";
import { eventually, PATIENCE_MS, tempFile, without } from "../support.ts";

export const needsMpd = { skip: without("mpd") || without("mpc") };
export const PASSWORD = "p%ss:w\\rd";

/** Gestures, as sketches for `liveKnob`. */
export const UP = "baBA", DOWN = "abAB", CLICK = "100s 80S ";
export const pressed = (turns) => `100s 100${turns} 100S `;

/** The setting that points the player at this port. */
export const playerAt = (port) => ({ RENC_MPD: `mpd://${PASSWORD}@127.0.0.1:${port}` });

/** A new folder with `silence.au`. */
export function musicFolder() {
  const folder = tempFile();
  writeSilence(folder);
  return folder;
}

/** `mpc` runs that client, and `shows` waits until the status that it prints matches. */
export function clientAt(port, command = ["mpc"]) {
  const mpc = (...args) =>
    run(...command, "--host", `${PASSWORD}@127.0.0.1`, "--port", `${port}`, ...args);
  // mpc's status cannot tell the end of the queue from MPD's brief stop after a station that failed.
  async function runsOutOfQueue() {
    const client = new Mpd(
      { at: { hostname: "127.0.0.1", port }, password: PASSWORD },
      PATIENCE_MS,
    );
    await eventually(async () => (await client.status()).song, undefined).finally(() =>
      client.close()
    );
  }
  return { mpc, shows: (pattern) => eventually(() => mpc(), pattern), runsOutOfQueue };
}

/** Starts MPD, which plays the first of `tracks`. `more` is added to its configuration. */
export async function startMpd(port, volume, { tracks = 1, more = "" } = {}) {
  const config = `bind_to_address "127.0.0.1"\nport "${port}"\nzeroconf_enabled "no"
    music_directory "${musicFolder()}"\ndb_file "${tempFile()}"
    password ${JSON.stringify(`${PASSWORD}@read,add,control,admin`)}
    audio_output {\ntype "null"\nname "null"\nmixer_type "software"\n}\n${more}`;
  const mpd = new Process(["mpd", "--no-daemon", "--stderr", tempFile(config)]);
  await mpd.printed(/added .?silence/);
  const client = clientAt(port);
  await client.mpc("update", "--wait");
  if (tracks > 0) {
    await client.mpc("add", ...Array(tracks).fill("silence.au"));
    await client.mpc("play");
  }
  await client.mpc("volume", `${volume}`);
  return Object.assign(mpd, client);
}

/** A proxy for `port`. `onRequest` sees each request first, and can delay it. */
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
