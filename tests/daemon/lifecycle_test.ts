// How `serve` starts, connects and stops the parts of a daemon. It runs in this process.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Panel } from "../../src/daemon/panel.ts";
import { serve } from "../../src/daemon/serve.ts";
import { StateFile } from "../../src/daemon/state_file.ts";
import { DeviceError, InputError } from "../../src/errors.ts";
import { ask } from "../../src/net/control.ts";
import { OUTPUTS } from "../../src/outputs/table.ts";
import { askForRecentEdges, askForReports } from "../../src/status/ask.ts";
import { recordingOf } from "../../src/status/recent.ts";
import { within } from "../../src/waiting.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { Listener } from "../../tools/listener.ts";
import { eventually, freePort, PATIENCE_MS, settingsOf, tempFile } from "../support.ts";
import { withoutLongTimers } from "./timers.ts";

const NEVER = new Promise(() => {});
const running = () => new AbortController().signal;
const savedIn = (path) => JSON.parse(Deno.readTextFileSync(path)).position;

/** A knob with a batch for each sketch, a second apart. Its edges then end, unless it `stays`. */
function knobOf(values, sketches, { name = "", stays = false, speed, ...more } = {}) {
  const batches = sketches.map((text, i) => ({
    edges: sketch(text, { start: i === 0 ? "111" : "" })
      .map((edge) => ({ ...edge, time: edge.time + i * 1e9 })),
    now: (i + 1) * 1e9,
  }));
  return {
    settings: { ...settingsOf({ listenerAddress: "none", ...values }), name },
    warn: assert.fail,
    open: (signal) => ({
      description: "a test",
      speed,
      now: () => sketches.length * 1e9,
      next: async () => batches.shift() ?? (stays && await within(Infinity, NEVER, signal) || null),
    }),
    ...more,
  };
}

/** Serves until the end of the test, and resolves when the knob is ready. */
async function serving(knob) {
  const [stop, ready] = [new AbortController(), Promise.withResolvers()];
  const served = serve([{ ...knob, onReady: ready.resolve }], stop.signal);
  await Promise.race([ready.promise, served]);
  return { [Symbol.asyncDispose]: () => (stop.abort(), served) };
}

/** Stands in for the output of `--exec`, and notes all that it is told. */
function watchedOutput(t) {
  const seen = { knobs: [], events: [], moves: [], closed: 0 };
  const load = t.mock.method(OUTPUTS.find(({ name }) => name === "exec"), "load", () => ({
    open: (_, knob) => (seen.knobs.push(knob), {
      send: (event) => seen.events.push(event),
      moveTo: (position) => seen.moves.push(position),
      close: () => (seen.onClose?.(), seen.closed++),
    }),
  }));
  return Object.assign(seen, { [Symbol.dispose]: () => load.mock.restore() });
}

it("an output learns the saved position, and each event's age in real time", async (t) => {
  using output = watchedOutput(t);
  const now = t.mock.method(performance, "now", () => 5000);
  const stateFile = tempFile('{"version":1,"position":7}');
  const saved = [];
  output.onClose = () => saved.push(savedIn(stateFile));
  const knobs = [
    knobOf({ exec: "x", stateFile }, ["baBA"], { name: "Bass", speed: 2 }),
    knobOf({ exec: "x", clkGpioPin: 5 }, []),
  ];
  await serve(knobs, running()).finally(() => now.mock.restore());
  assert.deepEqual(output.knobs.map(({ id }) => id), ["bass", "gpio5"]);
  const [{ madeAt, ...event }] = output.events;
  assert.deepEqual(event, { knob: "Bass", event: "R", value: 8, lapse: 0, turn: 1 });
  assert.ok(Math.abs(madeAt - (5000 - 980 / 2)) < 5, `${madeAt}`);
  assert.deepEqual([output.moves, saved], [[7, 0], [8, 8]]);
  // The lock is gone.
  await using again = new StateFile(stateFile, assert.fail);
  assert.equal(await again.load(), 8);
});

it("an output or the control port can set the position, and the port is closed at the end", async (t) => {
  using output = watchedOutput(t);
  const [port, stateFile] = [await freePort(), tempFile()];
  const request = (event, value) =>
    ask({ hostname: "127.0.0.1", port }, { event, value, lapse: 0 }, PATIENCE_MS);
  {
    const values = { exec: "x", controlPort: port, max: 9, stateFile };
    await using _ = await serving(knobOf(values, [], { stays: true }));
    assert.equal(savedIn(stateFile), 0);
    output.knobs[0].setPosition(4);
    assert.deepEqual([(await request("G", 1)).value, (await request("S", 50)).value], [4, 9]);
  }
  assert.deepEqual([output.moves, savedIn(stateFile), output.closed], [[0, 4, 9], 9, 1]);
  await using _ = await Listener.open("127.0.0.1", port);
});

it("one knob's failure stops the others cleanly, and names the knob if it is live", async () => {
  const cases = [
    [new DeviceError("gone"), true, "b: gone"],
    [new InputError("bad"), true, "b: bad"],
    [new InputError("bad"), false, "bad"],
    [new TypeError("bug"), true, "bug"],
  ];
  for (const [error, isLive, message] of cases) {
    let passes = 0;
    const onPass = async () => passes += await within(1, NEVER) ?? 1;
    const failing = knobOf({}, [], { name: "b", isLive, open: () => Promise.reject(error) });
    const served = serve([knobOf({}, [], { stays: true, onPass }), failing], running());
    await assert.rejects(served, { message });
    assert.equal(passes, 1);
  }
  const unusable = knobOf({ stateFile: "." }, [], { name: "c" });
  await assert.rejects(serve([unusable], running()), { message: /^c: the state file/ });
});

it("a stop that came first ends it, and its settings get their warnings", async () => {
  const warnings = [];
  const knob = knobOf({}, [], { stays: true, warn: (text) => warnings.push(text) });
  await serve([{ ...knob, settings: { ...knob.settings, isButton: true } }], AbortSignal.abort());
  assert.match(warnings.join(), /this button does nothing/);
});

it("a stop saves the position, even while the loop is stuck", async () => {
  using _ = withoutLongTimers();
  const [stateFile, stop, stuck] = [tempFile(), new AbortController(), Promise.withResolvers()];
  const onPass = () => (stop.abort(), stuck.promise);
  const served = serve([knobOf({ stateFile }, ["baBA"], { onPass })], stop.signal);
  await eventually(() => stop.signal.aborted && savedIn(stateFile), 1);
  stuck.resolve();
  await served;
});

it("status gets the lines, the wear and each edge's position from the running knob", async () => {
  const statusSocket = tempFile();
  const knob = knobOf({ statusSocket, initial: 5 }, ["baBA", "baBA s"], { stays: true });
  await using _ = await serving(knob);
  await eventually(async () => (await askForReports(statusSocket))[0].position, 7);
  const [{ recent, ...report }] = await askForRecentEdges(statusSocket);
  const { source, isButton, contacts, pins, levels, edges, trace } = report;
  assert.deepEqual([source, isButton, contacts], ["a test", false, "sound"]);
  assert.deepEqual([pins, levels, edges], [
    { clk: 17, dt: 27, sw: 22 },
    { clk: 1, dt: 1, sw: 0 },
    { clk: 4, dt: 4, sw: 1 },
  ]);
  assert.deepEqual(trace.edges.at(-1), { time: -975e6, line: 2, level: 0 });
  assert.equal(recordingOf(recent).positions.join(""), "555555566666");
});

it("a panel reports once all its knobs run, and knows no lines of a knob on another host", async (t) => {
  const settings = settingsOf({ listenerAddress: "none", statusSocket: tempFile() });
  await using panel = await Panel.open(settings, running());
  const slots = [await panel.add(settings, {}), await panel.add(settings, {})];
  slots[0].showAs("here");
  await assert.rejects(askForReports(settings.statusSocket), /still starting/);
  t.mock.method(performance, "now", () => 5000);
  slots[0].send({ event: "R", value: 3, madeAt: 3500 });
  slots[1].showAs("there");
  const reports = () => askForReports(settings.statusSocket).catch(() => []);
  await eventually(async () => (await reports()).length, 2);
  const [first, { name: _, routes: __, ...second }] = await reports();
  t.mock.restoreAll();
  assert.deepEqual([first.position, first.events], [3, [{
    event: "R",
    value: 3,
    secondsAgo: 1.5,
  }]]);
  const unknown = { clk: null, dt: null, sw: null };
  assert.deepEqual(second, {
    source: "there",
    isButton: false,
    isStuck: false,
    pins: unknown,
    levels: unknown,
    edges: { clk: 0, dt: 0, sw: 0 },
    contacts: null,
    position: null,
    events: [],
    outputs: {},
    problems: [],
    notes: [],
  });
});
