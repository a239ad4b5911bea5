// Several knobs in one daemon, worked through `simulate`.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Outputs } from "../../src/outputs/open.ts";
import { OUTPUTS } from "../../src/outputs/table.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { run } from "../../tools/script.ts";
import { freeTcpPort, needsBroker, startBroker } from "../outputs/broker.ts";
import { needsMpd, playerAt, proxyTo, startMpd } from "../outputs/mpd.ts";
import { startStations } from "../outputs/stations.ts";
import { eventually, jsonLines, knob, settingsOf, start, tempFile } from "../support.ts";

const TWO = {
  RENC_LISTENER_ADDRESS: "none",
  RENC_KNOBS: "a,b",
  RENC_B_CLK_GPIO_PIN: "5",
  RENC_B_DT_GPIO_PIN: "6",
  RENC_B_SW_GPIO_PIN: "13",
};

/** `play` gives `simulate` one line, and waits until its events are sent. */
async function simulated(env, ...flags) {
  const program = start(["simulate", ...flags], env);
  let lines = 0;
  async function play(script) {
    await program.write(`${script}\n`);
    await program.printed(new RegExp(`done\\W+${++lines}\\b`));
  }
  await play("");
  return Object.assign(program, { play });
}

async function radio(names, env, knobs = TWO) {
  await using cleanUp = new AsyncDisposableStack();
  const [port, stations] = [await freeTcpPort(), cleanUp.use(await startStations())];
  const mpd = cleanUp.use(await startMpd(port, 50, { tracks: 0 }));
  await mpd.mpc("add", ...names.map(stations.urlOf));
  const daemon = cleanUp.use(await simulated({ ...knobs, ...playerAt(port), ...env }));
  const hears = (name) => eventually(stations.onAir, name);
  return Object.assign(cleanUp.move(), { mpd, stations, daemon, play: daemon.play, hears });
}

it("the recipe of a front panel works live stations", needsMpd, async () => {
  const recipe = readRecipes()["A radio's front panel"];
  await using rig = await radio(["one", "two", "three", "jazz", "five"], recipe, {});
  for (
    const [script, station] of [
      ["power: press", "one"],
      ["next: click", "two"],
      ["jazz: click", "jazz"],
      ["jazz: click knob: 20R", "jazz"],
      ["next: click", "five"],
      ["knob: click", ""],
      ["click", "five"],
      ["power: release", ""],
    ]
  ) {
    await rig.play(script);
    await rig.hears(station);
  }
  await rig.mpd.shows(/^volume: 80%/);
  assert.deepEqual(rig.stations.fetched, ["one", "two", "jazz", "five", "five"]);
  assert.equal(rig.daemon.stderr, "");
});

it("after an outage, the volume knob's click plays the dial's station", needsMpd, async () => {
  await using rig = await radio(["one", "two", "three"], {
    RENC_A_VOLUME: "mpd",
    RENC_B_PLAYER: "R=next,L=previous",
  });
  await rig.play("b: 2R");
  await rig.hears("two");
  await rig.mpd.shows(/playing\] #2.* 0:0[1-9]/);
  rig.stations.setOutage(true);
  rig.stations.drop();
  await rig.mpd.runsOutOfQueue();
  rig.stations.setOutage(false);
  await rig.play("a: click");
  await rig.hears("two");
});

it("one knob turns back past the dead station that the other skipped", needsMpd, async () => {
  await using rig = await radio(["one", "dead", "three"], { RENC_PLAYER: "R=next,L=previous" });
  await rig.play("a: R");
  await rig.hears("one");
  await rig.play("R");
  await rig.hears("three");
  await rig.play("b: L");
  await rig.hears("one");
});

it("two knobs on one volume keep their own steps and ceilings", needsMpd, async () => {
  const socket = tempFile();
  await using rig = await radio(["one"], {
    RENC_STATUS_SOCKET: socket,
    RENC_VOLUME: "mpd",
    RENC_A_STEP: "2",
    RENC_A_VOLUME_MAX: "55",
    RENC_B_STEP: "5",
    RENC_B_VOLUME_MAX: "70",
  });
  await rig.play("a: 4R");
  await rig.mpd.shows(/volume: 55%/);
  await rig.play("b: R a: R");
  await rig.mpd.shows(/volume: 60%/);
  await rig.play(`500/s ${"a: 0ms R b: 0ms R ".repeat(20)}`);
  await rig.mpd.shows(/volume: 70%/);
  const reports = jsonLines((await knob(["status", "--json", "--status-socket", socket])).stdout);
  assert.deepEqual(reports.map(({ outputs }) => outputs.volume.detail.match(/70%[\w, ]*/)[0]), [
    "70%, above the ceiling",
    "70%, the ceiling",
  ]);
});

it("a set while a slow player is still opening takes effect", {
  skip: needsMpd.skip || needsBroker.skip,
}, async () => {
  const [mpdPort, mqttPort] = [await freeTcpPort(), await freeTcpPort()];
  await using _mpd = await startMpd(mpdPort, 50);
  await using _broker = await startBroker(mqttPort);
  using slow = await proxyTo(mpdPort, { answerMs: 2000 });
  const client = ["-h", "127.0.0.1", "-p", `${mqttPort}`];
  const setting = run(
    "sh",
    "-c",
    `mosquitto_sub ${client.join(" ")} -t k/availability -C 1 &&
    mosquitto_pub ${client.join(" ")} -t k/set -m 42`,
  );
  await using daemon = await simulated({
    ...playerAt(slow.port),
    RENC_LISTENER_ADDRESS: "none",
    RENC_PLAYER: "C=toggle",
    RENC_MQTT_URL: `mqtt://127.0.0.1:${mqttPort}`,
    RENC_MQTT_TOPIC: "k",
    RENC_MQTT_SET: "1",
  });
  await setting;
  await eventually(() => run("mosquitto_sub", ...client, "-t", "k/position", "-C", "1"), "42\n");
  await daemon.play("R");
  assert.match(daemon.stdout, /R value 43/);
});

it("status has each knob's routes and its last eight events, and --knob picks one", async () => {
  const socket = tempFile();
  await using daemon = await simulated({ ...TWO, RENC_B_EXEC: "true" }, "--status-socket", socket);
  await daemon.play("100/s 10R b: L");
  const status = (...more) => knob(["status", "--status-socket", socket, ...more]);
  const [a, b] = jsonLines((await status("--json")).stdout);
  assert.deepEqual(a.events.map(({ value }) => value), [3, 4, 5, 6, 7, 8, 9, 10]);
  assert.ok(a.events.every(({ secondsAgo }) => secondsAgo >= b.events[0].secondsAgo));
  assert.deepEqual([a.name, a.isStuck, b.name, b.position], ["a", false, "b", -1]);
  const { stdout } = await status("--knob", "b");
  assert.match(stdout, /^Knob +b, a simulated knob\n[^]*^Does +Every event: the command\.$/m);
  assert.doesNotMatch(stdout, /Knob +a/);
});

it("an output may be a class, and it warns under the name of the knob that used it last", async (t) => {
  const opened = [];
  class Counter {
    #count = 0;
    constructor(knob) {
      opened.push(this);
      this.knob = knob;
    }
    send() {
      this.knob.warn(`${++this.#count}`);
    }
    state() {
      return { ok: true, detail: `${this.#count}` };
    }
    close() {}
  }
  const row = OUTPUTS.find(({ name }) => name === "player");
  t.mock.method(row, "load", () => ({ open: (_, knob) => new Counter(knob) }));
  await using outputs = new Outputs(new AbortController().signal);
  const warnings = [];
  const outletOn = (name, mpd) =>
    outputs.outletFor({ ...settingsOf({ listenerAddress: "none", player: "C=stop", mpd }), name }, {
      warn: (text) => warnings.push(name + text),
    });
  const outlets = [
    await outletOn("a", "mpd://localhost"),
    await outletOn("b", "mpd://127.0.0.1:6600"),
    await outletOn("c", "mpd://127.0.0.1:6601"),
  ];
  row.load.mock.restore();
  for (const outlet of outlets) for (const event of "CR") outlet.send({ event });
  assert.deepEqual([opened.length, warnings], [2, ["a1", "b2", "c1"]]);
  assert.match((await outlets[0].report()).player.detail, /^Sends to 2\./);
});

it("simulate, status and record --recent know a button", async () => {
  const [socket, file] = [tempFile(), tempFile()];
  await using daemon = await simulated({
    RENC_LISTENER_ADDRESS: "none",
    RENC_STATUS_SOCKET: socket,
    RENC_BUTTONS: "next",
    RENC_NEXT_SW_GPIO_PIN: "5",
    RENC_NEXT_BUTTON_EVENTS: "click",
    RENC_NEXT_EXEC: "true",
  });
  await daemon.play("next: click knob: R");
  assert.deepEqual(daemon.stdout.match(/(?<= s {2}).*value \d/g), ["next: K value 0", "R value 1"]);
  const { stdout } = await knob(["status", "--status-socket", socket]);
  const ofButton = stdout.split("\n\n")[1];
  assert.match(ofButton, /^Button +next, a simulated knob\nSW +GPIO 5 +high +2 edges\nDoes /);
  assert.doesNotMatch(ofButton, /Position|Wear|Note/);
  for (const [choice, events] of [[[], "R"], [["--knob", "next"], "K"]]) {
    const record = ["record", file, "--recent", "--force", "--status-socket", socket, ...choice];
    const flags = (await knob(record)).stderr.match(/--[\w-]+=\S+/g) ?? [];
    const replay = await knob(["replay", file, ...flags, "--expect", events]);
    assert.equal(replay.status, 0, replay.stderr);
  }
});
