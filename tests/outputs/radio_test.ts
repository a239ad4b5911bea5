// The station dial and its recipes, against Debian's MPD with live HTTP streams on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Subscription } from "../../src/outputs/player/subscription.ts";
import { open } from "../../src/outputs/player/open.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { run } from "../../tools/script.ts";
import { toVcd } from "../../tools/vcd.ts";
import { eventually, knob, liveKnob, ROOT, settingsOf, tempFile } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { CLICK, DOWN, needsMpd, PASSWORD, playerAt, proxyTo, startMpd, UP } from "./mpd.ts";
import { SECRET, startStations } from "./stations.ts";

const RECIPES = readRecipes();
const DEAD = (place) => new RegExp(`^.*MPD at .*: station ${place} in the queue does not play\n$`);

/** MPD with these stations in its queue, playing the one at `place`, and a knob with the recipe. */
async function startRadio(names, place, recipe = "A station dial", more = "") {
  const [stack, port] = [new AsyncDisposableStack(), freeTcpPort()];
  const stations = stack.use(await startStations());
  const mpd = stack.use(await startMpd(port, 50, { tracks: 0, more }));
  const queue = names.split(" ");
  await mpd.mpc(
    "add",
    ...queue.map((name) => name === "file" ? "silence.au" : stations.urlOf(name)),
  );
  /** Waits until MPD has decoded audio from this station, and has no other one open. */
  async function plays(name) {
    await eventually(() => mpd.mpc("current", "--format", "%name%"), new RegExp(`^${name}\\s*$`));
    await mpd.shows(/playing/);
    await eventually(stations.onAir, name);
  }
  await mpd.mpc("play", `${place}`);
  await plays(queue[place - 1]);
  stations.fetched.length = 0;
  const dial = stack.use(await liveKnob([], { ...RECIPES[recipe], ...playerAt(port) }));
  return { stations, mpd, port, dial, plays, [Symbol.asyncDispose]: () => stack.disposeAsync() };
}

/** The player's output in this process. `warnings` collects what it says. */
async function openPlayer(port) {
  const warnings = [];
  const settings = settingsOf({ player: "R=next", mpd: playerAt(port).RENC_MPD });
  const output = await open(settings, { warn: (text) => warnings.push(text) });
  return {
    ...output,
    warnings,
    turn: () => output.send({ madeAt: performance.now() }, { action: settings.player.get("R") }),
    [Symbol.asyncDispose]: () => output.close(AbortSignal.abort()),
  };
}

/** Presses a button that has this action, and returns the warnings. */
async function pressButton(port, action) {
  const flags = ["--send", "--listener-address", "none", "--player", `C=${action}`];
  const press = tempFile(toVcd(sketch(CLICK), ""));
  return (await knob(["replay", press, ...flags], playerAt(port))).stderr;
}

it("the dial turns back past a dead station, with one warning", needsMpd, async () => {
  await using radio = await startRadio("a b dead c", 4);
  const { dial, plays, stations } = radio;
  await dial.play(DOWN);
  await dial.printed(/station 3/);
  await plays("c");
  await dial.play(DOWN);
  await plays("b");
  await dial.play(UP);
  await plays("c");
  assert.deepEqual(stations.fetched, ["dead", "c", "b", "dead", "c"]);
  assert.match(dial.stderr, DEAD(3));
  assert.doesNotMatch(dial.stdout + dial.stderr, new RegExp(SECRET));
});

it("after an outage, a click plays the last station, whoever started it", needsMpd, async () => {
  await using radio = await startRadio("a b c d", 1);
  const { dial, mpd, plays, stations } = radio;
  for (const [start, name] of [[() => dial.play(UP), "b"], [() => mpd.mpc("play", "3"), "c"]]) {
    await start();
    await plays(name);
    stations.setOutage(true);
    stations.drop();
    await mpd.runsOutOfQueue();
    stations.setOutage(false);
    await dial.play(CLICK);
    await plays(name);
  }
  assert.equal(dial.stderr, "");
});

it("the subscription waits for MPD to start, and reports its changes", needsMpd, async () => {
  const port = freeTcpPort();
  let changes = 0;
  const place = { at: { hostname: "127.0.0.1", port }, password: PASSWORD };
  const subscription = new Subscription(place, () => changes++);
  using _ = { [Symbol.dispose]: () => subscription.close() };
  subscription.start();
  await using mpd = await startMpd(port, 50, { tracks: 0 });
  await eventually(() => changes > 0, true);
  changes = 0;
  await mpd.mpc("consume", "on");
  await eventually(() => changes, 1);
});

it("a preset leaves its own station alone, and passes a slow or dead one", needsMpd, async () => {
  await using radio = await startRadio("a slow b dead c", 1);
  const { mpd, plays, port, stations } = radio;
  assert.equal(await pressButton(port, "play:1"), "");
  assert.match(await pressButton(port, "play:6"), /entry 6, because its queue ends at 5\n$/);
  await using panel = await liveKnob(["--listener-address", "none"], {
    ...playerAt(port),
    RENC_PLAYER: "C=play:2,R=play:4,L=previous",
  });
  await panel.play(CLICK);
  await eventually(() => stations.fetched, ["slow"]);
  await mpd.shows(/#2\//);
  await panel.play(UP);
  await panel.printed(DEAD(4));
  await plays("c");
  await panel.play(DOWN);
  await plays("b");
  assert.deepEqual(stations.fetched, ["slow", "dead", "c", "b"]);
});

it(
  "a podcast pauses, resumes and restarts, and says that it allows no seek",
  needsMpd,
  async () => {
    await using radio = await startRadio("podcast a", 2);
    const { dial, mpd, port, stations } = radio;
    await dial.play(DOWN);
    await mpd.shows(/playing\] #1\/2 +0:0[1-9]\/2:00/);
    assert.match(await pressButton(port, "forward"), /^.*: what is playing allows no seeking\n$/);
    await pressButton(port, "pause");
    await mpd.shows(/paused\] +#1\//);
    await pressButton(port, "play");
    await mpd.shows(/playing\] #1\//);
    assert.deepEqual(stations.fetched, ["podcast"]);
    await dial.play(DOWN);
    await eventually(() => stations.fetched, ["podcast", "podcast"]);
    assert.equal(dial.stderr, "");
  },
);

it("a sound card that will not open is not blamed on the station", needsMpd, async () => {
  const card = 'audio_output {\ntype "alsa"\nname "DAC"\ndevice "absent"\nmixer_type "none"\n}\n';
  await using radio = await startRadio("a b", 1, "A station dial", card);
  await using player = await openPlayer(radio.port);
  await radio.mpd.mpc("stop");
  await radio.mpd.mpc("disable", "null");
  await radio.dial.play(UP);
  await radio.dial.printed(/^.*: its sound card will not open.*\n$/);
  assert.match((await player.state()).notes.join(), /^MPD makes no sound, because its sound card/);
});

it("a station that has not answered holds up neither the dial nor MPD", needsMpd, async () => {
  await using radio = await startRadio("a slow b c d", 1);
  const { dial, mpd, plays, stations } = radio;
  await dial.play(UP);
  await eventually(() => stations.fetched, ["slow"]);
  await mpd.shows(/#2\//);
  await dial.play(UP + UP);
  await plays("c");
  assert.equal(dial.stderr, "");
});

it("detents wait while another client makes MPD open a slow station", needsMpd, async () => {
  await using radio = await startRadio("a slow b c d", 1);
  const { dial, mpd, plays, stations } = radio;
  const blocked = mpd.mpc("play", "2");
  await eventually(() => stations.fetched, ["slow"]);
  await dial.play(`${UP} 600${UP}`);
  await dial.printed(/value 2/);
  stations.answer();
  await blocked;
  await plays("c");
});

it("a flick fetches only the station where it ends, in any mode of MPD", needsMpd, async () => {
  await using radio = await startRadio("a b c d e f g", 1);
  const { dial, mpd, plays, stations } = radio;
  await dial.play(`60${UP} `.repeat(5));
  await plays("f");
  for (const option of ["random", "consume", "repeat", "single"]) await mpd.mpc(option, "on");
  await dial.printed(/^.*: `consume` is on, so it deletes stations.*\n$/);
  await dial.play(`60${DOWN} `.repeat(6));
  await plays("g");
  assert.deepEqual(stations.fetched, ["f", "g"]);
  await mpd.shows(/\/7 [^]*repeat: on +random: on +single: on +consume: on/);
});

for (const recipe of ["A station dial", "The volume of MPD"]) {
  it(`"${recipe}": a press stops a station, and the next plays it live`, needsMpd, async () => {
    await using radio = await startRadio("a b c", 2, recipe);
    const { dial, mpd, plays, stations } = radio;
    await dial.play(CLICK);
    await eventually(stations.onAir, "");
    await dial.play(CLICK);
    await plays("b");
    // Another client pauses, and the station hangs up meanwhile.
    await mpd.mpc("pause");
    stations.drop();
    await dial.play(CLICK);
    await eventually(() => stations.fetched.filter((name) => name === "b").length, 2);
    await plays("b");
    assert.equal(dial.stderr, "");
  });
}

it("after a dead last station, one detent back plays the one before it", needsMpd, async () => {
  await using radio = await startRadio("a b c dead", 3);
  await radio.dial.play(UP);
  await radio.dial.printed(DEAD(4));
  await radio.dial.play(DOWN);
  await radio.plays("c");
});

it("the dial turns back past a station that hangs up", needsMpd, async () => {
  await using radio = await startRadio("a b c", 3);
  const { dial, plays, stations } = radio;
  await dial.play(DOWN);
  await plays("b");
  stations.drop();
  await plays("c");
  await dial.play(DOWN);
  await plays("a");
});

it("the dial follows another client, an edited queue, and files", needsMpd, async () => {
  await using radio = await startRadio("a file b dead c d", 5);
  const { dial, mpd, plays } = radio;
  await dial.play(DOWN);
  await dial.printed(DEAD(4));
  await plays("c");
  await mpd.mpc("del", "4");
  await dial.play(DOWN + DOWN);
  await mpd.shows(/playing\] #2\/5 .*\/2:00/);
  await mpd.mpc("play", "5");
  await dial.play(DOWN);
  await plays("c");
  assert.match(dial.stderr, DEAD(4));
});

it("after a dead and a silent station, the player still counts as working", needsMpd, async () => {
  await using radio = await startRadio("a dead slow", 1);
  await using player = await openPlayer(radio.port);
  player.turn();
  await eventually(() => player.warnings.length, 1);
  assert.equal((await player.state()).ok, true);
  await eventually(() => radio.stations.fetched, ["dead", "slow"]);
});

it("status says so if the player is busy with a station", needsMpd, async () => {
  await using radio = await startRadio("a b", 1);
  const [sent, released] = [Promise.withResolvers(), Promise.withResolvers()];
  using busy = await proxyTo(radio.port, {
    onRequest: (text) => /playid/.test(text) && (sent.resolve(), released.promise),
  });
  await using player = await openPlayer(busy.port);
  player.turn();
  await sent.promise;
  assert.deepEqual(await player.state(), { ok: true, notes: ["MPD is opening a slow station"] });
  released.resolve();
});

it("a detent that is waiting when the daemon stops is still carried out", needsMpd, async () => {
  await using radio = await startRadio("a b", 1);
  const player = await openPlayer(radio.port);
  player.turn();
  await player.close(new AbortController().signal);
  await radio.plays("b");
});

it("the recipe's stations are still there after MPD restarts", needsMpd, async () => {
  const [port, playlists] = [freeTcpPort(), tempFile()];
  Deno.mkdirSync(playlists);
  // Debian's mpd.conf has both of these settings.
  const more = `playlist_directory "${playlists}"\nstate_file "${tempFile()}"\n`;
  using stations = await startStations();
  const commands = Deno.readTextFileSync(`${ROOT}docs/recipes.md`)
    .match(/## A station dial\n[^]*?```sh\n([^`]*)/)[1]
    .replace(/https:\S+\/(\w+)/g, (_, name) => stations.urlOf(name));
  {
    await using mpd = await startMpd(port, 50, { more });
    const where = [`MPD_HOST=${PASSWORD}@127.0.0.1`, `MPD_PORT=${port}`];
    await run("env", ...where, "sh", "-ec", commands);
    await eventually(stations.onAir, "jazz");
    await mpd.signal("SIGTERM");
    await mpd.ended();
  }
  await using mpd = await startMpd(port, 50, { tracks: 0, more });
  await using dial = await liveKnob([], { ...RECIPES["A station dial"], ...playerAt(port) });
  await dial.play(UP);
  await eventually(stations.onAir, "news");
  await mpd.mpc("clear");
  await mpd.mpc("load", "stations");
  await dial.play(CLICK);
  await eventually(stations.onAir, "jazz");
});
