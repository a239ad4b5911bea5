// `record --recent`, against daemons that run.
import assert from "node:assert/strict";
import { it } from "node:test";
import { askForRecentEdges } from "../../src/status/ask.ts";
import { recordingOf } from "../../src/status/recent.ts";
import { Listener } from "../../tools/listener.ts";
import {
  eventually,
  freePort,
  inTerminal,
  jsonLines,
  KNOB,
  knob,
  pipeline,
  start,
  tempFile,
  values,
} from "../support.ts";
import { running } from "./daemon.ts";

const recent = (socket, ...more) =>
  knob(["record", "--recent", "--status-socket", socket, ...more]);

it("the command that it prints replays the events that were sent, and the daemon goes on", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const settings = "--invert --step 5 --initial -7 --button-events press,release --knobs bass";
  await using daemon = await running([
    "--listener-port",
    `${listener.port}`,
    ...settings.split(" "),
  ]);
  const file = tempFile();
  assert.match((await recent(daemon.path, file)).stderr, /has not moved/);
  await daemon.play("baBA baBA 100s 80S 100abAB");
  await eventually(() => values(listener), "L-12 L-17 C-17 U-17 R-12");

  const { status, stderr } = await recent(daemon.path, file, "--knob", "bass");
  assert.equal(status, 0, stderr);
  assert.match(stderr, /Saved 14 edges/);
  const plot = tempFile();
  const words = stderr.match(/rotary-knob (replay .*)/)[1].replace("knob.svg", plot).split(" ");
  const replayed = jsonLines((await knob([...words, "--json"])).stdout);
  const packets = (events) => events.map(({ event, value, lapse }) => [event, value, lapse]);
  assert.deepEqual(packets(replayed), packets(listener.heard));
  assert.match(Deno.readTextFileSync(plot), /<svg/);
  assert.equal((await knob(["doctor", file, "--config", "none"])).status, 0);

  assert.match((await recent(daemon.path, file)).stderr, /exists.*--force/);
  assert.equal((await recent(daemon.path, "-", "--knob", "treble")).status, 2);
  await daemon.play("abAB");
  await eventually(() => listener.heard.length, 6);
  // A recording that starts later, once the ring is full, takes its first position from these.
  const [{ recent: ring }] = await askForRecentEdges(daemon.path);
  assert.equal(recordingOf(ring).positions.at(-1), -12);
});

it("after a set and a wrap, the command can be pasted, and shows the last seconds as they were sent", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const control = ["--control-port", `${await freePort()}`];
  const settings = "--min 0 --max 51 --wrap --contacts worn".split(" ");
  await using daemon = await running([
    "--listener-port",
    `${listener.port}`,
    ...control,
    ...settings,
  ]);
  await daemon.play("50b 50a 50B 50A 4000s 80S");
  await eventually(() => values(listener), "R1 C1");
  await knob(["set", "50", ...control]);
  const detent = "50b 50a 50B 50A ";
  await daemon.play(`500s 80S ${detent.repeat(3)} 500s 80S`);
  await eventually(() => values(listener), "R1 C1 C50 R51 R0 R1 C1");

  const folder = tempFile();
  Deno.mkdirSync(folder);
  const file = `${folder}/my knob's $HOME.vcd`;
  await using terminal = inTerminal([
    ...KNOB,
    "record",
    "--recent",
    "--status-socket",
    daemon.path,
    file,
  ]);
  assert.equal(await terminal.ended(), 0, terminal.stdout);
  assert.match(terminal.stdout, /Saved 22 edges[^]*values\s+before\s+[\d.]+\s+s\s+may\s+differ/);
  const [, words, from, to] = terminal.stdout.match(
    /rotary-knob (replay .* --from (\d+) --to (\d+))/,
  );
  assert.match(words, / --contacts=worn /);
  const { stdout, stderr } = await pipeline(`cd ${folder}; "$@" ${words} --json`);
  const events = jsonLines(stdout);
  assert.deepEqual(events.map(({ value }) => value), [50, 50, 50, 51, 0, 1, 1], stderr);
  const last = events.at(-1).time;
  assert.ok(last > 6 && to - from === 5 && last < to && last > to - 2, `${last} ${words}`);
});

it("--force replaces a recording, but not if the write fails", async () => {
  await using daemon = await running();
  await daemon.play("baBA".repeat(50), { step: 1 });
  await daemon.printed(/R value 50/);
  const old = "an old recording\n";
  const file = tempFile(old);
  const record = `"$@" record --recent --status-socket ${daemon.path} --force ${file}`;
  // The limit of 1 KB on a file's size stands for a disk that fills up during the write.
  const { status, stderr } = await pipeline(`trap "" XFSZ; ulimit -f 1; ${record}`);
  assert.deepEqual([status, Deno.readTextFileSync(file)], [2, old]);
  assert.match(stderr, /cannot write .*; it is unchanged\n$/);
  assert.equal((await pipeline(record)).status, 0);
  assert.equal((await knob(["replay", file, "--expect", "50R"])).status, 0);
});

it("with no daemon, or one that has no knob, it says so and writes no file", async () => {
  const [socket, file] = [tempFile(), tempFile()];
  assert.match((await recent(socket, file)).stderr, /no daemon is running/);
  const port = `${await freePort()}`;
  await using listen = start(
    ["listen", "--bind", "127.0.0.1", "--listener-port", port, "--status-socket", socket],
  );
  await listen.printed(/listening/);
  assert.match((await recent(socket, file)).stderr, /reads no knob/);
  assert.throws(() => Deno.statSync(file));
});
