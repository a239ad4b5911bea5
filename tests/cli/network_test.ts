import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { Process } from "../../tools/process.ts";
import { encodePacket } from "../../src/core/packet.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import {
  CORPUS,
  eventually,
  freePort,
  jsonLines,
  KNOB,
  knob,
  PATIENCE_MS,
  start,
  tempFile,
  values,
} from "../support.ts";

const packet = (event, value) => encodePacket({ event, value, lapse: 7 });
const OTHERS = [
  new Uint8Array(),
  packet("G", 0).slice(0, 8),
  Uint8Array.of(...packet("G", 0), 0),
  new Uint8Array(9),
];

/** The default timeout of `get` and `set` is too short for a busy machine. */
const ask = (args, env) => knob([...args, "--timeout-ms", `${PATIENCE_MS}`], env);

/** A daemon with a control port, which plays `text` and is then idle. */
async function daemonPlaying(text, listener, ...args) {
  const port = await freePort();
  const env = { RENC_CONTROL_PORT: `${port}`, RENC_LISTENER_ADDRESS: `127.0.0.1:${listener.port}` };
  const file = tempFile(toVcd(sketch(`${text} 3600000b`), ""));
  const daemon = start(["replay", file, "--send", ...args], env);
  await daemon.printed(/R value/);
  return Object.assign(daemon, { port, env });
}

it("listen prints packets, shows a gap, and survives other datagrams", async () => {
  await using sender = await Listener.open("127.0.0.1");
  for (const json of [[], ["--json"]]) {
    const port = await freePort();
    await using listen = start(["listen", "--listener-port", `${port}`, ...json]);
    await listen.printed(/listening/);
    for (
      const bytes of [
        packet("R", 1),
        ...OTHERS,
        new Uint8Array(9000),
        packet("C", 1),
        packet("R", 4),
      ]
    ) {
      await new Promise((sent) => sender.socket.send(bytes, port, "127.0.0.1", sent));
    }
    await listen.printed(/gap/);
    await listen.signal("SIGINT");
    assert.equal(await listen.ended(), 0);
    if (json.length > 0) {
      assert.deepEqual(jsonLines(listen.stdout), [
        { knob: "", event: "R", value: 1, lapse: 7, turn: 1 },
        { knob: "", event: "C", value: 1, lapse: 7, turn: 0 },
        { knob: "", event: "R", value: 4, lapse: 7, turn: 1, gap: 2 },
      ]);
    } else {assert.match(
        listen.stdout,
        /^R value 1 lapse 7 ms\nC .*ms\nR .*gap: expected value 2\)\n$/,
      );}
  }
});

it("listen follows each sender's position by itself, and does not warn unasked", async () => {
  await using first = await Listener.open("127.0.0.1");
  await using second = await Listener.open("127.0.0.2");
  const port = await freePort();
  const args = ["--listener-port", `${port}`, "--bind", "127.0.0.1", "--json", "--mqtt-set"];
  await using listen = start(["listen", ...args]);
  await listen.printed(/listening/);
  for (const [{ socket }, value] of [[first, 1], [second, 50], [first, 4]]) {
    await new Promise((sent) => socket.send(packet("R", value), port, "127.0.0.1", sent));
  }
  await listen.printed(/"value":4/);
  assert.deepEqual(jsonLines(listen.stdout).map(({ gap }) => gap), [undefined, undefined, 2]);
  assert.doesNotMatch(listen.stderr, /warning/);
});

it("a port in use is one line and exit 1", async () => {
  await using other = await Listener.open("127.0.0.1");
  const { status, stderr } = await knob(["listen", "--listener-port", `${other.port}`]);
  assert.equal(status, 1);
  assert.match(stderr, /^rotary-knob: .*in use\n$/);
});

it("get and set work, within the range, and tell the listener nothing", async () => {
  await using listener = await Listener.open("127.0.0.1");
  await using daemon = await daemonPlaying("baBA", listener, "--min", "-9");
  assert.equal((await ask(["get"], daemon.env)).stdout, "1\n");
  assert.equal((await ask(["set", "-50"], daemon.env)).stdout, "-9\n");
  const reply = JSON.parse((await ask(["get", "--json"], daemon.env)).stdout);
  assert.deepEqual([reply.event, reply.value, reply.lapse > 0], ["V", -9, true]);
  await eventually(() => values(listener), "R1");
});

it("get and set warn of each setting's flag that they ignore, and of no other", async () => {
  await using listener = await Listener.open("127.0.0.1");
  await using daemon = await daemonPlaying("baBA", listener);
  const warned = async (...args) => {
    const { status, stdout, stderr } = await knob(args, { ...daemon.env, RENC_STEP: "3" });
    return [status, stdout, stderr.match(/\S+(?= is ignored)/g)];
  };
  assert.deepEqual(await warned("set", "7", "--max", "4", "--invert"), [0, "7\n", [
    "--invert",
    "--max",
  ]]);
  assert.deepEqual(await warned("get", "--min", "9"), [0, "7\n", ["--min"]]);
  const used = [
    "--control-port",
    `${daemon.port}`,
    "--control-address",
    "127.0.0.1",
    "--knobs",
    "a",
  ];
  assert.deepEqual(await warned("get", ...used, "--knob", "a"), [0, "7\n", null]);
});

it("the control port is on loopback's own address, and answers requests alone", async () => {
  await using listener = await Listener.open("127.0.0.1");
  await using client = await Listener.open("127.0.0.1");
  await using daemon = await daemonPlaying("baBA", listener);
  client.socket.send(packet("S", 99), daemon.port, "127.0.0.2");
  for (const bytes of [...OTHERS, packet("V", 5), packet("R", 5), packet("G", 5)]) {
    client.socket.send(bytes, daemon.port, "127.0.0.1");
  }
  // Replies keep their order, so any wrong reply would come before the reply to this last request.
  client.socket.send(packet("S", 7), daemon.port, "127.0.0.1");
  await eventually(() => values(client), "V1 V7");
});

it("get gives up with a clear error", async () => {
  const port = `${await freePort()}`;
  const { status, stderr } = await knob(["get", "--control-port", port, "--timeout-ms", "100"]);
  assert.equal(status, 1);
  assert.match(stderr, /^rotary-knob: no answer from 127.0.0.1:\d+ within 100 ms.*\n$/);
});

it("localhost is the same address for the control port, for listen and for a sender", async () => {
  await using listener = await Listener.open("127.0.0.1");
  await using daemon = await daemonPlaying("baBA", listener, "--control-address", "LocalHost");
  assert.equal((await ask(["get", "--control-address", "localhost"], daemon.env)).stdout, "1\n");
  await using listen = start([
    "listen",
    "--bind",
    "localhost",
    "--listener-port",
    `${await freePort()}`,
  ]);
  await listen.printed(/listening on 127\.0\.0\.1:/);
});

for (const signal of ["SIGHUP", "SIGINT", "SIGTERM"]) {
  it(`${signal} saves the position that was turned to or set, and exits 0`, async () => {
    const path = tempFile();
    await using listener = await Listener.open("127.0.0.1");
    await using daemon = await daemonPlaying("baBA", listener, "--state-file", path);
    if (signal === "SIGTERM") await ask(["set", "40"], daemon.env);
    await daemon.signal(signal);
    assert.equal(await daemon.ended(), 0);
    assert.equal(JSON.parse(Deno.readTextFileSync(path)).position, signal === "SIGTERM" ? 40 : 1);
  });
}

/** The kernel functions in which the threads of a process sleep. */
async function waitsOfThreads(pid) {
  await using cat = new Process(["sh", "-c", `cat /proc/${pid}/task/*/wchan`]);
  await cat.ended();
  return cat.stdout;
}

it("a stop with an unread output still saves the position", async () => {
  const path = tempFile();
  await using listener = await Listener.open("127.0.0.1");
  const file = tempFile(toVcd(sketch("baBA".repeat(5000), { step: 1 }), ""));
  const args = ["replay", file, "--send", "--speed", "100", "--state-file", path];
  await using stuck = new Process([...KNOB, ...args, "--listener-port", `${listener.port}`], {
    unread: true,
  });
  // The program is stuck once one of its threads sleeps in a write to the full pipe.
  await eventually(() => waitsOfThreads(stuck.pid), /pipe_write/);
  await stuck.signal("SIGTERM");
  assert.equal(await stuck.ended(), 0);
  const { position } = JSON.parse(Deno.readTextFileSync(path));
  assert.ok(position >= listener.heard.at(-1).value && position < 5000, `${position}`);
});

it("a second daemon on a state file is refused", async () => {
  const path = tempFile();
  await using listener = await Listener.open("127.0.0.1");
  await using _ = await daemonPlaying("baBA", listener, "--state-file", path);
  const second = await knob(["replay", `${CORPUS}worn.vcd`, "--send", "--state-file", path]);
  assert.deepEqual([second.status, second.stdout], [2, ""]);
  assert.match(second.stderr, /in use by another rotary-knob/);
});
