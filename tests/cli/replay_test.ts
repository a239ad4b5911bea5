import assert from "node:assert/strict";
import { it } from "node:test";
import { Listener } from "../../tools/listener.ts";
import { synthesize } from "../../models/timing.ts";
import { Process } from "../../tools/process.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import {
  CORPUS,
  eventually,
  jsonLines,
  knob,
  pipeline,
  ROOT,
  start,
  tempFile,
  values,
} from "../support.ts";
import { brief, EXPECTED, session, TEXTS } from "../waveform/samples.ts";

const FILE = tempFile(toVcd(sketch("126.3baBA 30s 50S abAB"), ""));
const SLOW = tempFile(toVcd(sketch("baBA 3600000baBA"), ""));
const to = ({ port }) => ({ RENC_LISTENER_ADDRESS: "127.0.0.1", RENC_LISTENER_PORT: `${port}` });

it("replay prints events, and sends and saves nothing", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const state = tempFile();
  const { stdout } = await knob(["replay", FILE, "--json", "--state-file", state], to(listener));
  assert.equal(
    stdout.split("\n")[0],
    '{"knob":"","event":"R","value":1,"lapse":0,"turn":1,"time":0.1413}',
  );
  assert.match((await knob(["replay", FILE])).stdout, /^ +0\.141300 s +R value 1 lapse 0 ms\n/);
  assert.deepEqual(listener.heard, []);
  assert.throws(() => Deno.statSync(state), Deno.errors.NotFound);
});

it("--send gives a Node dgram listener the same events, with the recorded lapses", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const args = ["replay", `${CORPUS}recorded-bounce.vcd`, "--json", "--send", "--speed", "50"];
  const { stdout } = await knob(args, to(listener));
  await eventually(() => listener.heard.length, 16);
  assert.deepEqual(brief(listener.heard), brief(jsonLines(stdout)));
});

it("--send keeps the pace, and a signal ends it with exit 0 and the position saved", async () => {
  await using listener = await Listener.open("127.0.0.1");
  const state = tempFile();
  for (const [signal, heard] of [["SIGINT", "R1"], ["SIGTERM", "R1 R2"]]) {
    await using replay = start(["replay", SLOW, "--send", "--state-file", state], to(listener));
    await replay.printed(/R value/);
    await replay.signal(signal);
    assert.equal(await replay.ended(), 0);
    await eventually(() => values(listener), heard);
  }
});

it("--expect exits with 0 for the right events, and otherwise shows the difference", async () => {
  const right = await knob(["replay", FILE, "--expect", "R, C L"]);
  assert.deepEqual([right.status, right.stderr], [0, ""]);
  const wrong = await knob(["replay", FILE, "--expect", "2R L"]);
  assert.deepEqual([wrong.status, wrong.stdout], [1, right.stdout]);
  assert.equal(
    wrong.stderr,
    "rotary-knob: event 2 differs: expected R, but got C at 0.171300 s\n" +
      "  expected: 2R L\n  got:      R C L\n",
  );
});

it("--from and --to choose the events that --expect compares", async () => {
  const window = ["--from", "0.171", "--to", "0.172"];
  const { status, stderr } = await knob(["replay", FILE, ...window, "--expect", "C"]);
  assert.deepEqual([status, stderr], [0, ""]);
});

it("--expect fails if --from is past the end, and not if only --to is", async () => {
  const past = await knob(["replay", FILE, "--expect", "none", "--from", "500"]);
  assert.equal(past.status, 1);
  assert.match(
    past.stderr,
    /--from is 500, but the waveform ends at 0\.\d+ s, so --expect was not/,
  );
  const within = await knob(["replay", FILE, "--expect", "L", "--from", "0.2", "--to", "500"]);
  assert.deepEqual([within.status, within.stderr], [0, ""]);
});

it("--expect none is checked, and an empty or wrong value is refused", async () => {
  for (const [events, status] of [["none", 1], ["", 2], ["R1 C1 L0", 2]]) {
    assert.equal((await knob(["replay", FILE, "--expect", events])).status, status, events);
  }
});

it("--expect does not pass because the output was closed, or because of a signal", async () => {
  const long = tempFile(toVcd(sketch("baBA".repeat(5000)), ""));
  const cut = await pipeline(`"$@" replay ${long} --expect 4999R | head -n 1`);
  assert.deepEqual([cut.status, cut.stderr.match(/got: +(.*)/)[1]], [1, "5000R"]);

  await using listener = await Listener.open("127.0.0.1");
  await using replay = start(["replay", SLOW, "--send", "--expect", "R"], to(listener));
  await replay.printed(/R value/);
  await replay.signal("SIGTERM");
  assert.equal(await replay.ended(), 1);
});

it("the range and the button's events apply to replay", async () => {
  const args = ["--min", "3", "--max", "4", "--wrap", "--initial", "4", "--hold-ms", "20"];
  const env = { RENC_BUTTON_EVENTS: "press,release,hold" };
  const { stdout } = await knob(["replay", FILE, "--json", ...args], env);
  assert.deepEqual(brief(jsonLines(stdout)), ["R3+0", "C3+30", "H3+20", "U3+30", "L4+20"]);
});

it("- reads any format from a pipe", async () => {
  const formats = ["VCD", "Saleae Logic 2", "oscilloscope CSV", "gpiomon 2"];
  for (const content of [session(1), ...formats.map((format) => TEXTS[format])]) {
    const { stdout } = await pipeline(`cat ${tempFile(content)} | "$@" replay - --json`);
    assert.deepEqual(brief(jsonLines(stdout)), EXPECTED);
  }
});

it("a pipe is decoded as it comes", async () => {
  for (const format of ["VCD", "gpiomon 1"]) {
    const output = tempFile("");
    const feed = `cat ${tempFile(TEXTS[format])}; until grep -q C ${output}; do sleep 0.05; done`;
    assert.equal((await pipeline(`(${feed}) | "$@" replay - >${output}`)).status, 0);
  }
});

it("a closed pipe ends it quietly", async () => {
  const long = tempFile(toVcd(synthesize([{ turn: 20_000, rate: 100 }]).edges, ""));
  const { status, stderr } = await pipeline(`"$@" replay ${long} | head -n 1`);
  assert.deepEqual([status, stderr], [0, ""]);
});

it("the knob task takes paths from the caller's folder", async () => {
  const script = `cd "$1" && unset INIT_CWD && "$0" task knob replay reversal.vcd`;
  await using task = new Process(["sh", "-c", script, Deno.execPath(), CORPUS]);
  assert.equal(await task.ended(), 0, task.stderr);
  assert.match(task.stdout, /R value 1/);
});

it("the demo task shows its packets and ends", async () => {
  await using demo = new Process([Deno.execPath(), "task", "--config", `${ROOT}deno.json`, "demo"]);
  assert.equal(await demo.ended(), 0, demo.stderr);
  assert.equal(demo.stdout.match(/[RLC](?= value)/g).join(""), "RRRRCLLLC");
  assert.match(demo.stdout, /^52 00 00 00 01 00 00 00 00 /m);
});

it("a short click that is no hold is no fault of the switch", async () => {
  const { stderr } = await knob([
    "replay",
    tempFile(toVcd(sketch("100s 80S"), "")),
    "--button-events",
    "hold",
  ]);
  assert.match(stderr, /was pressed, but not in a way that --button-events asks for/);
});

it("its own output, as text or JSON, is refused as events that are already decoded", async () => {
  for (const format of [[], ["--json"]]) {
    const { stdout } = await knob(["replay", `${CORPUS}reversal.vcd`, ...format]);
    const { status, stderr } = await knob(["replay", tempFile(stdout)]);
    assert.equal(status, 2);
    assert.match(stderr, /decoded|events/);
  }
});
