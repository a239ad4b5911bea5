// `status`, against daemons that run.
import assert from "node:assert/strict";
import { it } from "node:test";
import { encodePacket } from "../../src/core/packet.ts";
import { Listener } from "../../tools/listener.ts";
import { freeTcpPort } from "../outputs/broker.ts";
import { makeCard, needsCard } from "../outputs/card.ts";
import { needsMpd, PASSWORD, startMpd } from "../outputs/mpd.ts";
import {
  CASES,
  eventually,
  freePort,
  inTerminal,
  jsonLines,
  KNOB,
  knob,
  liveKnob,
  start,
  tempFile,
  without,
} from "../support.ts";
import { running } from "./daemon.ts";

it("it shows the lines, the position and the events, and exits 1 for a problem", async () => {
  await using daemon = await running(["--knobs", "bass"]);
  await daemon.play("baBA baBA s 30S");
  const summary = async () => {
    const { name, position, edges, problems, outputs, contacts } = await daemon.report();
    return { name, position, edges, problems, outputs, contacts };
  };
  await eventually(summary, {
    name: "bass",
    position: 2,
    edges: { clk: 4, dt: 4, sw: 2 },
    problems: [],
    outputs: { udp: { ok: true, detail: "Sends to localhost:9.", trouble: null } },
    contacts: "sound",
  });
  await eventually(daemon.screen, /^CLK +GPIO 17 +high +4 edges$[^]*R1 R2 C2/m);
  const well = await daemon.ask();
  await daemon.play("100aA".repeat(12));
  await eventually(daemon.screen, /^Problem +DT stayed high/m);
  const broken = await daemon.ask();
  assert.equal((await daemon.ask("--health")).status, 0);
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
  await eventually(
    async () => (await daemon.report()).outputs.volume.detail,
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

it(
  "the first answer is true after MPD has stopped or started, with no turn",
  needsMpd,
  async () => {
    const port = freeTcpPort();
    await using daemon = await running(["--volume", "mpd", "--player", "C=stop"], {
      RENC_MPD: `mpd://${PASSWORD}@127.0.0.1:${port}`,
    });
    async function answer() {
      const { stdout, status } = await daemon.ask("--json");
      const { volume, player } = jsonLines(stdout)[0].outputs;
      return [status, volume.ok, player.ok, volume.detail.match(/at (\d+)%/)?.[1]];
    }
    assert.deepEqual(await answer(), [1, false, false, undefined]);
    assert.equal((await daemon.ask("--health")).status, 0);
    await using mpd = await startMpd(port, 40);
    assert.deepEqual(await answer(), [0, true, true, "40"]);
    await mpd.mpc("volume", "25");
    assert.deepEqual(await answer(), [0, true, true, "25"]);
    await mpd.shows(/playing[^]*volume: 25%/);
    await mpd.signal("SIGKILL");
    await mpd.ended();
    assert.deepEqual(await answer(), [1, false, false, undefined]);
  },
);

it("--health fails for a daemon that is gone or suspended", async () => {
  const health = (path, ...more) => knob(["status", "--health", "--status-socket", path, ...more]);
  const gone = await health(tempFile(), "--json");
  assert.deepEqual([gone.status, jsonLines(gone.stdout)[0].healthy], [1, false]);

  await using suspended = await running();
  await suspended.signal("SIGSTOP");
  const ofSuspended = health(suspended.path);

  const shown = ({ status, stderr }) => `${status} ${stderr}`;
  assert.match(shown(await ofSuspended), /^1 .*does not answer/);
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
  const status = () => knob(["status"], { RENC_STATUS_SOCKET: path, RENC_STEP: "bad" });
  await eventually(
    () => status().then(({ status, stdout }) => `${status} ${stdout}`),
    /^0 [^]*Position +7\n[^]*alsa:default:PCM, at 50%, muted/,
  );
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
  await eventually(() => listener.heard.length, 5);
  assert.equal((await daemon.report()).position, 5);
});

it(
  "--watch prints plain lines into a pipe, and redraws in a terminal",
  { skip: without("script") },
  async () => {
    await using daemon = await running();
    const words = ["status", "--watch", "--status-socket", daemon.path];
    await using piped = start(words);
    await using terminal = inTerminal([...KNOB, ...words]);
    await Promise.all([piped, terminal].map((one) => one.printed(/Position +0/)));
    await daemon.play("baBA");
    await Promise.all([piped, terminal].map((one) => one.printed(/Position +1/)));
    await terminal.printed(/2 edges +[‾|]{40}/);
    await terminal.write("\x03");
    assert.equal(await terminal.ended(), 0);
    assert.deepEqual([piped, terminal].map(({ stdout }) => stdout.includes("\x1b[H")), [
      false,
      true,
    ]);
  },
);
