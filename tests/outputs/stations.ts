// Internet radio stations on loopback, which send silent MP3 as fast as it is played.
import { createServer } from "node:http";

/** One frame of silence: MPEG-1 layer 3 at 128 kbit/s and 48 kHz, which lasts 24 ms. */
const FRAME = Uint8Array.from({ length: 384 }, (_, i) => [0xff, 0xfb, 0x94, 0xc4][i] ?? 0);
const frames = (count) => Uint8Array.from({ length: count * 384 }, (_, i) => FRAME[i % 384]);
const QUARTER_SECOND = frames(10);
const PODCAST = frames(5000);

export const SECRET = "hunter2";

/**
 * The start of a station's name says how it behaves:
 * - `dead` answers 404.
 * - `slow` answers only when the test calls `answer`.
 * - `podcast` is a file of two minutes, on a server that allows no seeking.
 * - A URL that ends in `.pls` is a playlist with that one station.
 * - Any other name plays until the test calls `drop`.
 */
export async function startStations({ burstSeconds = 2 } = {}) {
  const fetched = [];
  let isOutage = false;
  const listeners = new Map();
  const { promise: answered, resolve: answer } = Promise.withResolvers();
  const server = createServer(async (request, response) => {
    const name = request.url.match(/\w+/)[0];
    if (request.url.endsWith(".pls")) {
      const playlist = `[playlist]\nNumberOfEntries=1\nFile1=${urlOf(name)}\nLength1=-1\n`;
      return response.writeHead(200, { "content-type": "audio/x-scpls" }).end(playlist);
    }
    fetched.push(name);
    let hasLeft = false;
    response.on("close", () => hasLeft = true);
    if (name.startsWith("slow")) await answered;
    if (hasLeft) return;
    if (isOutage || name.startsWith("dead")) return response.writeHead(404).end();
    if (name.startsWith("podcast")) {
      const headers = { "content-type": "audio/mpeg", "content-length": PODCAST.length };
      return response.writeHead(200, headers).end(PODCAST);
    }
    response.writeHead(200, { "content-type": "audio/mpeg", "icy-name": name });
    // As a real station does, it starts each listener with some seconds of audio at once.
    response.write(frames(42 * burstSeconds));
    const timer = setInterval(() => response.write(QUARTER_SECOND), 240);
    listeners.set(response, name);
    response.on("close", () => (clearInterval(timer), listeners.delete(response)));
  });
  await new Promise((done) => server.listen(0, "127.0.0.1", done));
  const urlOf = (name) =>
    `http://me:${SECRET}@127.0.0.1:${server.address().port}/${name}?key=${SECRET}`;
  const drop = () => listeners.forEach((_, response) => response.destroy());
  return {
    /** The name of the station for each request so far. */
    fetched,
    /** The names of the stations that have a listener now. */
    onAir: () => [...listeners.values()].join(" "),
    urlOf,
    answer,
    drop,
    /** During an outage, every station answers 404. */
    setOutage: (isOn) => isOutage = isOn,
    [Symbol.dispose]: () => (drop(), server.close(), server.closeAllConnections()),
  };
}
