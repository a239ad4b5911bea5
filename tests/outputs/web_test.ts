import assert from "node:assert/strict";
import { it } from "node:test";
import { open } from "../../src/outputs/web/open.ts";
import { MAX_CLIENTS } from "../../src/outputs/web/rules.ts";
import { sleep } from "../../tools/process.ts";
import { eventually, freePort, knob, liveKnob, settingsOf, start, tempFile } from "../support.ts";
import { buttons, freeTcpPort, webKnob } from "./web.ts";

/** A plain TCP socket that has sent a request, because `fetch` cannot choose the Host. */
async function request(port, line = "GET /events", headers = ["Host: localhost"]) {
  const socket = await Deno.connect({ hostname: "127.0.0.1", port });
  await socket.write(
    new TextEncoder().encode([`${line} HTTP/1.1`, ...headers, "\r\n"].join("\r\n")),
  );
  return socket;
}

async function headOf(...args) {
  using socket = await request(...args);
  const bytes = new Uint8Array(2000);
  return new TextDecoder().decode(bytes.subarray(0, await socket.read(bytes)));
}

/** Reads the stream into `text`. `heard` gives its events, as in "left:R1 left:C1". */
async function client(port) {
  const stop = new AbortController();
  const { body } = await fetch(`http://127.0.0.1:${port}/events`, { signal: stop.signal });
  const self = {
    text: "",
    heard: () =>
      [...self.text.matchAll(/^data: (.*)\n\n/gm)].map(([, json]) => JSON.parse(json))
        .map(({ knob, event, value }) => `${knob}:${event}${value}`).join(" "),
    ended: Array.fromAsync(body.pipeThrough(new TextDecoderStream()), (text) => {
      self.text += text;
    }).then(() => "cleanly", () => "broken"),
    [Symbol.dispose]: () => stop.abort(),
  };
  return self;
}

function server(settings = {}) {
  const [port, warnings] = [freeTcpPort(), []];
  const output = open(settingsOf({ webPort: port, ...settings }), {
    warn: (w) => warnings.push(w),
  });
  return {
    ...output,
    port,
    warnings,
    clients: () => Number(output.state().detail.match(/with (\d+)/)[1]),
    [Symbol.asyncDispose]: () => output.close(new AbortController().signal),
  };
}

it("one stream has each knob's position, its events, and a set", async () => {
  const [port, control, socket] = [freeTcpPort(), `${await freePort()}`, tempFile()];
  await using daemon = await webKnob(port, {
    ...buttons("next"),
    RENC_KNOBS: "left",
    RENC_INITIAL: "7",
    RENC_STEP: "2",
    RENC_CONTROL_PORT: control,
    RENC_STATUS_SOCKET: socket,
  });
  using early = await client(port);
  await daemon.play("left: R next: click");
  await knob(["set", "50", "--control-port", control, "--timeout-ms", "60000"]);
  await eventually(early.heard, "left:V7 next:V0 left:R9 next:C0 left:V50");
  assert.deepEqual(early.text.split("\n\n").slice(0, 4), [
    "retry: 1000",
    'data: {"knob":"left","event":"V","value":7,"lapse":0,"turn":0}',
    'data: {"knob":"next","event":"V","value":0,"lapse":0,"turn":0}',
    'data: {"knob":"left","event":"R","value":9,"lapse":0,"turn":2}',
  ]);

  await daemon.play("left: L");
  using late = await client(port);
  await eventually(late.heard, "left:V48 next:V0");
  assert.deepEqual(await (await fetch(`http://127.0.0.1:${port}/buttons`)).json(), ["next"]);
  const { stdout } = await knob(["status", "--status-socket", socket]);
  assert.match(stdout.replace(/\s+/g, " "), RegExp(`web ok: .*:${port}/, with 2 of at most 64`));

  await daemon.signal("SIGTERM");
  assert.deepEqual([await daemon.ended(), await late.ended], [0, "cleanly"]);
});

it("replay --send feeds the stream", async () => {
  const port = freeTcpPort();
  await using replay = await liveKnob(["--web-port", `${port}`, "--listener-address", "none"]);
  await eventually(() => headOf(port, "GET /").catch(String), /200 OK/);
  using reader = await client(port);
  await replay.play("baBA");
  await eventually(reader.heard, ":V0 :R1");
});

it("under listen, knobs become known by their events", async () => {
  const [port, udp] = [freeTcpPort(), `${await freePort()}`];
  await using listen = start(["listen", "--listener-port", udp, "--web-port", `${port}`]);
  await listen.printed(/listening on 127\.0\.0\.1:/);
  using early = await client(port);
  const flags = ["--knobs", "far", "--packet-format", "json", "--listener-port", udp];
  await knob(["simulate", "2R", ...flags]);
  await eventually(early.heard, "far:R1 far:R2");
  using late = await client(port);
  await eventually(late.heard, "far:V2");
});

it("the server applies its rules, and serves no file", async () => {
  await using web = server({ webOrigins: "http://a.test" });
  const from = (origin) =>
    headOf(web.port, "GET /events", ["Host: localhost", `Origin: ${origin}`]);
  assert.match(await from("http://a.test"), /200 OK[^]*allow-origin: http:\/\/a\.test\r/);
  assert.match(await from("http://b.test"), /403 (?![^]*allow-origin)/);
  assert.match(await headOf(web.port, "GET /", ["Host: a.test"]), /403 /);
  assert.match(await headOf(web.port, "GET /"), /200 OK[^]*text\/html/);
  assert.match(await headOf(web.port, "HEAD /events"), /200 OK[^]*text\/event-stream/);
  assert.match(await headOf(web.port, "POST /events"), /405 /);
  assert.match(await headOf(web.port, "GET /deno.json"), /404 /);
  assert.match(web.warnings.join("\n"), /^refused .*--web-origins\nrefused .*--web-address$/);
  await eventually(web.clients, 0);
});

it("a client past the limit is refused, until another leaves", async () => {
  await using web = server();
  using all = new DisposableStack();
  for (let i = 1; i < MAX_CLIENTS; i++) all.use(await client(web.port));
  {
    using _last = await client(web.port);
    assert.match(await headOf(web.port), /503 /);
  }
  await eventually(() => headOf(web.port), /200 OK/);
});

it("a client that stops reading is dropped once its socket is full, and no other is", async () => {
  await using web = server();
  using stalled = await request(web.port);
  using reader = await client(web.port);
  await eventually(web.clients, 2);
  const event = { knob: "k".repeat(900), event: "R", lapse: 0, turn: 1 };
  let [sent, heard] = [0, 0];
  while (web.clients() === 2 && sent < 100_000) {
    for (let i = 0; i < 100; i++) web.send({ ...event, value: ++sent });
    while (!reader.text.endsWith(`:${sent},"lapse":0,"turn":1}\n\n`)) await sleep(1);
    heard += reader.heard().split(" ").length;
    reader.text = "";
  }
  assert.deepEqual([web.clients(), heard], [1, sent]);
  assert.match(web.warnings.join("|"), /^dropped a web client[^|]*$/);
  // When it reads again, it comes to the response's last chunk, and a browser would connect afresh.
  let tail = "";
  Array.fromAsync(stalled.readable.pipeThrough(new TextDecoderStream()), (text) => {
    tail = (tail + text).slice(-7);
  }).catch(() => {});
  await eventually(() => tail, "\r\n0\r\n\r\n");
});

it("a port in use, or a foreign address, is an error with its remedy", async () => {
  await using web = server();
  const { status, stderr } = await knob(["simulate", "R", "--web-port", `${web.port}`]);
  assert.equal(status, 1);
  assert.match(
    stderr,
    /^[^\n]*127\.0\.0\.1:\d+: Address already in use; choose another --web-port\n$/,
  );
  assert.throws(() => server({ webAddress: "192.0.2.1" }), /an address of this machine/);
});
