// The flags of `status` and `record --recent`, against a socket whose reports the test sets.
import assert from "node:assert/strict";
import { it } from "node:test";
import { daemonSocket } from "../../src/cli/daemon_socket.ts";
import { RecentEdges } from "../../src/status/recent.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import {
  eventually,
  inTerminal,
  jsonLines,
  KNOB,
  knob,
  pipeline,
  settingsOf,
  start,
  tempFile,
  without,
} from "../support.ts";
import { answering, reportOf } from "./reports.ts";

it("the socket's path comes from a flag, a file whose other lines are bad, or the package", () => {
  const file = tempFile("RENC_STEP=bad\nRENC_STATUS_SOCKET=/of/the/file");
  const flags = [{ "--status-socket": "/a", "--config": file }, { "--config": file }, {}];
  assert.deepEqual(flags.map((given) => daemonSocket(new Map(Object.entries(given)))), [
    "/a",
    "/of/the/file",
    "/run/rotary-knob/status",
  ]);
});

it("the exit code is that of the knobs that are shown, and --health ignores their problems", async () => {
  const trace = { edges: sketch(""), wiring: {} };
  const reports = [reportOf({ name: "a", trace }), reportOf({ name: "b", problems: ["Dead."] })];
  await using daemon = await answering(reports);
  const status = (...flags) => knob(["status", "--status-socket", daemon.path, ...flags]);
  const [all, one, ...health] = await Promise.all([
    status("--json"),
    status("--json", "--knob", "a"),
    status("--health"),
    status("--health", "--json"),
  ]);
  assert.deepEqual([all.status, jsonLines(all.stdout).map(({ name }) => name)], [1, ["a", "b"]]);
  assert.deepEqual([one.status, jsonLines(one.stdout)], [0, [reportOf({ name: "a" })]]);
  assert.deepEqual(health.map(({ status, stdout }) => `${status} ${stdout}`), [
    "0 The daemon is running.\n",
    '0 {"healthy":true}\n',
  ]);
});

it("--watch waits for a daemon, and gives a pipe no report in which only an age has changed", async () => {
  const path = tempFile();
  await using text = start(["status", "--watch", "--status-socket", path]);
  await using json = start(["status", "--watch", "--status-socket", path, "--json"]);
  const bothPrint = (pattern) => Promise.all([text, json].map((one) => one.printed(pattern)));
  await bothPrint(/no daemon/);
  const aged = (value, secondsAgo) => [reportOf({ events: [{ event: "R", value, secondsAgo }] })];
  await using daemon = await answering(aged(1, 0.5), path);
  await bothPrint(/Position|position/);
  for (const secondsAgo of [15.25, 150, 9000]) {
    const { asked } = Object.assign(daemon, { reports: aged(1, secondsAgo) });
    await eventually(() => daemon.asked > asked + 1, true);
  }
  daemon.reports = aged(2, 0);
  await bothPrint(/R2[^]*\n\n|"value":2.*\n/);
  assert.deepEqual(text.stdout.match(/(?<=\n\nKnob[^]*?Events +)R\d/g), ["R1", "R2"]);
  assert.deepEqual(
    jsonLines(json.stdout).map((one) => one.error?.slice(0, 9) ?? one.events[0].value),
    [
      "no daemon",
      1,
      2,
    ],
  );
});

it("--watch fits a terminal, and clears what the last screen left", {
  skip: without("script"),
}, async () => {
  await using daemon = await answering([reportOf({ notes: ["A note."] })]);
  const command = [...KNOB, "status", "--watch", "--status-socket", daemon.path];
  await using terminal = inTerminal(command, { columns: 60, rows: 9 });
  await terminal.printed(/\[J/);
  const [, screen] = terminal.stdout.split("\x1b[J")[0].split("\x1b[H");
  const lines = screen.split("\x1b[K\r\n").slice(0, -1);
  assert.deepEqual([lines.length, Math.max(...lines.map(({ length }) => length))], [8, 59]);
});

it("record --recent tells what it saved, and gives a command with the flags that differ", async () => {
  const ring = new RecentEdges();
  const edges = sketch("baBA 9900baBA");
  ring.add(edges.slice(0, -4), 0);
  ring.add(edges.slice(-4), -3);
  const recent = () => ring.report(70e9, settingsOf({ invert: 1, step: 3 }));
  await using daemon = await answering([reportOf({ position: -6, recent })]);
  const folder = tempFile();
  Deno.mkdirSync(folder);
  const record = (file) =>
    pipeline(`cd ${folder}; "$@" record --recent --status-socket ${daemon.path} -- ${file}`);
  const [saved, piped] = await Promise.all([record("-a.vcd"), record("-")]);
  const text = Deno.readTextFileSync(`${folder}/-a.vcd`);
  assert.match(text, /record --recent: a test\. Settings: --invert --step=3\b/);
  const [first, _introduction, ...rest] = saved.stderr.trimEnd().split("\n");
  assert.equal(first, "Saved 8 edges. The last one was 60 s ago.");
  const flags = "--invert --step=3 --plot knob.svg --from 6 --to 11";
  assert.deepEqual(rest, [`  rotary-knob replay ./-a.vcd ${flags}`]);
  assert.equal(piped.stderr.split("\n")[2], `  rotary-knob replay FILE ${flags}`);
});
