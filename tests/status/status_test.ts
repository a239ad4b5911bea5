// `status`, against daemons that run.
import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { Listener } from "../../tools/listener.ts";
import { Process, waitFor } from "../../tools/process.ts";
import { freeTcpPort } from "../outputs/broker.ts";
import { makeCard, needsCard } from "../outputs/card.ts";
import { needsMpd, PASSWORD, startMpd } from "../outputs/mpd.ts";
import {
  CASES,
  eventually,
  freePort,
  jsonLines,
  KNOB,
  knob,
  liveKnob,
  start,
  tempFile,
  without,
} from "../support.ts";

/** A daemon that has answered once. */
async function running(flags = [], env = {}, path = tempFile()) {
  const daemon = await liveKnob(["--listener-port", "9", "--status-socket", path, ...flags], env);
  const ask = (...more) => knob(["status", "--status-socket", path, ...more]);
  await eventually(async () => (await ask()).stdout !== "", true);
  return Object.assign(daemon, {
    path,
    ask,
    report: async () => jsonLines((await ask("--json")).stdout)[0],
  });
}

it("it shows the lines, the position and the events, and exits 1 for a problem", async () => {
  await using daemon = await running(["--knobs", "bass"]);
  await daemon.play("baBA baBA s 30S");
  await daemon.printed(/C value/);
  const { name, position, edges, problems, outputs, contacts } = await daemon.report();
  assert.deepEqual({ name, position, edges, problems, outputs, contacts }, {
    name: "bass",
    position: 2,
    edges: { clk: 4, dt: 4, sw: 2 },
    problems: [],
    outputs: { udp: { ok: true, detail: "Sends to localhost:9.", trouble: null } },
    contacts: "sound",
  });
  const well = await daemon.ask();
  assert.match(well.stdout, /^CLK +GPIO 17 +high +4 edges$[^]*R1 R2 C2/m);
  await daemon.play("aA".repeat(12));
  const broken = await daemon.ask();
  assert.match(broken.stdout, /^Problem +DT stayed high/m);
  assert.deepEqual([well.status, broken.status], [0, 1]);
});

it("the log has one warning of a dead line, unasked", async () => {
  await using daemon = await liveKnob(["--listener-address", "none"]);
  await daemon.play("aA".repeat(30));
  await daemon.printed(/warning: DT stayed high/);
  assert.equal(daemon.stderr.match(/warning/g).length, 1);
});

it("it names a capacitor, which the daemon takes for wear", async () => {
  const path = tempFile();
  const file = tempFile(`${Deno.readTextFileSync(`${CASES}knobs/late-opens.vcd`)}#600000000\n`);
  await using _ = start([
    "replay",
    file,
    "--send",
    "--listener-address",
    "none",
    "--status-socket",
    path,
  ]);
  await eventually(
    async () => /capacitor/.test((await knob(["status", "--status-socket", path])).stdout),
    true,
  );
});

it("each output tells whether it works, and none shows a password", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 79);
  await using daemon = await running([
    "--volume",
    "mpd",
    "--volume-max",
    "80",
    "--player",
    "C=stop",
    "--exec",
    "false",
  ], {
    RENC_MPD: `mpd://${PASSWORD}@127.0.0.1:${port}`,
    RENC_MQTT_URL: "mqtt://me:hunter2@127.0.0.1:9",
    LOG_ENABLED: "1",
  });
  const working = async () =>
    Object.entries((await daemon.report()).outputs).filter(([, { ok }]) => ok).map(([name]) => name)
      .join();
  await daemon.play("baBA baBA");
  await daemon.printed(/^volume 80%, the ceiling$/m);
  await eventually(working, "udp,volume,player");
  assert.match(
    (await daemon.report()).outputs.volume.detail,
    /MPD at 127.0.0.1:\d+, at 80%, the ceiling/,
  );

  await mpd.signal("SIGKILL");
  await mpd.ended();
  await daemon.play("abAB s 30S");
  await eventually(working, "udp");
  const { stdout, status } = await daemon.ask("--json");
  assert.match(
    jsonLines(stdout)[0].outputs.volume.detail,
    /Last warning, \d+ s ago: .*Connection refused/,
  );
  assert.deepEqual([status, /hunter2|p%ss/.test(stdout)], [1, false]);

  await using _ = await startMpd(port, 20);
  await eventually(working, "udp,volume,player");
});

it("under listen it shows the last packets, and a muted card", needsCard, async () => {
  const [path, port, card] = [tempFile(), await freePort(), makeCard([{ name: "PCM" }])];
  await using listen = start([
    "listen",
    "--listener-port",
    `${port}`,
    "--volume",
    "alsa",
    "--status-socket",
    path,
  ], card.env);
  await listen.printed(/listening/);
  await using sender = await Listener.open("127.0.0.1");
  sender.socket.send(encodePacket({ event: "C", value: 7, lapse: 0 }), port, "127.0.0.1");
  await card.shows("PCM", 0);
  const { stdout, status } = await knob(["status"], { RENC_STATUS_SOCKET: path, RENC_STEP: "bad" });
  assert.match(stdout, /Position +7\n[^]*alsa:default:PCM, at 50%, muted/);
  assert.equal(status, 0);
});

it("the socket is private, is taken over only from the dead, and goes at the end", async () => {
  await using first = await running();
  const { path } = first;
  assert.equal(Deno.statSync(path).mode & 0o777, 0o600);
  const other = (at) => knob(["listen", "--bind", "127.0.0.1", "--status-socket", at]);
  assert.match((await other(path)).stderr, /in use by another daemon/);
  assert.equal((await first.ask()).status, 0);
  const file = tempFile("mine");
  assert.deepEqual([(await other(file)).status, Deno.readTextFileSync(file)], [1, "mine"]);

  await first.signal("SIGKILL");
  await first.ended();
  const { status, stderr } = await first.ask();
  assert.deepEqual([status, /no daemon is running.*journalctl/.test(stderr)], [1, true]);
  await using second = await running([], {}, path);
  await second.signal("SIGTERM");
  await second.ended();
  assert.throws(() => Deno.statSync(path));
});

it("clients that stall or flood cost no packet, and cannot change anything", async () => {
  await using listener = await Listener.open("127.0.0.1");
  await using daemon = await running(["--listener-port", `${listener.port}`]);
  using clients = new DisposableStack();
  for (let i = 0; i < 100; i++) {
    const client = clients.use(await Deno.connect({ transport: "unix", path: daemon.path }));
    client.write(encodePacket({ event: "S", value: 99, lapse: 0 })).catch(() => {});
  }
  await daemon.play("baBA".repeat(5));
  assert.ok(await waitFor(() => listener.heard.length === 5, 20_000));
  assert.equal((await daemon.report()).position, 5);
});

it(
  "--watch prints plain lines into a pipe, and redraws in a terminal",
  { skip: without("script") },
  async () => {
    await using daemon = await running();
    const words = ["status", "--watch", "--status-socket", daemon.path];
    await using piped = start(words);
    await using terminal = new Process([
      "script",
      "-qefc",
      `stty cols 80 rows 24; exec ${[...KNOB, ...words].map((word) => `'${word}'`).join(" ")}`,
      "/dev/null",
    ]);
    await Promise.all([piped, terminal].map((one) => one.printed(/Position +0/)));
    await daemon.play("baBA");
    await Promise.all([piped, terminal].map((one) => one.printed(/Position +1/)));
    await terminal.printed(/2 edges +‾+\|/);
    await terminal.write("\x03");
    assert.equal(await terminal.ended(), 0);
    assert.deepEqual([piped, terminal].map(({ stdout }) => stdout.includes("\x1b[H")), [
      false,
      true,
    ]);
  },
);
