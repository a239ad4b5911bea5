// The volume of cards of many shapes, through the real libasound, and read back with amixer.
import assert from "node:assert/strict";
import { it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { Process, sleep } from "../../tools/process.ts";
import { run } from "../../tools/script.ts";
import { toVcd } from "../../tools/vcd.ts";
import { eventually, KNOB, knob, start, tempFile, without } from "../support.ts";
import { makeCard, needsCard, volumeOn } from "./card.ts";

const PRESS = 0;
const test = (name, body) => it(name, needsCard, body);

/** Sends the turns one at a time, and gives the warnings. */
async function turned(card, turns, env) {
  await using volume = volumeOn(card, env);
  for (const turn of turns) await volume.turn(turn);
  return await volume.warnings();
}

test("a turn up on a muted card is heard, and a turn down is not", async () => {
  const card = makeCard([{ name: "PCM", value: 30, isOn: false }]);
  await turned(card, [-2]);
  await card.shows("PCM", "28 off");
  assert.equal(await turned(card, [2, 2]), "");
  await card.shows("PCM", 32);
});

test("it sets the level before it unmutes, and mutes before it sets the level", async () => {
  const card = makeCard([{ name: "PCM", value: 100, isOn: false }]);
  await using volume = volumeOn(card, { RENC_VOLUME_MAX: "40" });
  await volume.turn(PRESS);
  assert.deepEqual([...new Set(card.writes())], ["40 0 ", "40 1 "]);
  await volume.turn(-10, PRESS);
  assert.deepEqual([...new Set(card.writes())], ["40 0 ", "40 1 ", "30 0 "]);
});

test("with no switch a level is kept, until another program touches the control", async () => {
  const card = makeCard([{ name: "PCM", value: 80 }, { name: "Other" }]);
  await using volume = volumeOn(card);
  async function after(turns, state) {
    for (const turn of turns) await volume.turn(turn);
    await card.shows("PCM", state);
  }
  await after([PRESS], 0);
  await card.amixer("set", "Other", "10");
  assert.equal((await volume.state()).detail, "alsa:default:PCM, at 80%, muted");
  await after([-2, PRESS], 78);
  await after([PRESS], 0);
  for (const value of ["10", "0"]) await card.amixer("set", "PCM", value);
  // Asking must not use up the sign that the control was touched.
  assert.equal((await volume.state()).detail, "alsa:default:PCM, at 0%");
  await after([2], 2);
});

test("status sees another program's change, and a card that goes and comes back", async () => {
  const card = makeCard([{ name: "PCM" }]);
  await using volume = volumeOn(card);
  assert.deepEqual(await volume.state(), {
    ok: true,
    detail: "alsa:default:PCM, at 50%",
    notes: [],
  });
  await card.amixer("set", "PCM", "20");
  const writes = card.writes();
  assert.equal((await volume.state()).detail, "alsa:default:PCM, at 20%");
  card.unplug();
  for (let i = 0; i < 3; i++) assert.equal((await volume.state()).ok, false);
  assert.match(await volume.warnings(), /^cannot change the volume: ALSA card default: .*$/);
  card.plugIn();
  assert.deepEqual([(await volume.state()).ok, card.writes()], [true, writes]);
});

test("a USB DAC with two controls of one name works, with or without its last space", async () => {
  const card = makeCard([{ name: "D10 ", isOn: true }, { name: "D10 ", index: 1, isOn: true }]);
  for (
    const RENC_VOLUME of ["alsa", "alsa:default:D10 ", "alsa:default:d10", "alsa:default:D10,1"]
  ) {
    assert.equal(await turned(card, [2], { RENC_VOLUME }), "");
  }
  await card.shows("'D10 ',0", 56);
  await card.shows("'D10 ',1", 52);
});

test("a control device that is not a card is found by its name", async () => {
  const card = makeCard([{ name: "Speaker A2DP" }], "bluealsa");
  assert.equal(await turned(card, [2], { RENC_VOLUME: "alsa:bluealsa" }), "");
  await card.shows("Speaker A2DP", 52);
  assert.match(
    await turned(card, [], { RENC_VOLUME: "alsa:bluealsa:PCM" }),
    /no playback control named PCM; --volume can be alsa:bluealsa:Speaker A2DP$/,
  );
});

test("a guess is said once, and a mute does not move the knob to another control", async () => {
  const card = makeCard([{ name: "Headphone", isOn: false }, { name: "Lineout", isOn: true }]);
  const warnings = await turned(card, [2, PRESS, 2]);
  assert.match(warnings, /^.*taking the control Lineout; it also has Headphone\..*$/);
  await card.shows("Lineout", 54);
  await card.shows("Headphone", "50 off");
});

test("where ALSA's default is PipeWire, a card is a guess, and keys are better", async () => {
  const card = makeCard([{ name: "PCM" }], "usb", "ctl.default.type pipewire");
  // As for the service, there is no session to connect to.
  const noSession = { PIPEWIRE_REMOTE: tempFile() };
  await using volume = volumeOn(card, { ...noSession, RENC_VOLUME: "alsa:usb:PCM" });
  const [{ advice, better }, { ok, notes }] = [await volume.check(), await volume.state()];
  assert.deepEqual([ok, better], [true, "keys"]);
  for (const text of [advice.join(), notes.join(), await volume.warnings()]) {
    assert.match(text, /^ALSA card usb is a guess: ALSA's default is PipeWire.*media keys/);
  }
  assert.match(
    await turned(card, [], { ...noSession, RENC_VOLUME: "alsa:default" }),
    /ALSA's default is PipeWire.*media keys/,
  );
});

const mayMount = await run("unshare", "--mount", "true").then(() => true, () => false);

it("setup offers media keys if a desktop runs a PulseAudio that the service cannot reach", {
  skip: needsCard.skip || without("pulseaudio") || (!mayMount && "it needs root, to mount /run"),
}, async () => {
  const card = makeCard([{ name: "PCM" }]);
  // The session has its own /run, so that no other program sees this server.
  await using session = new Process([
    "unshare",
    "--mount",
    "sh",
    "-ec",
    `
    mount -t tmpfs none /run; mkdir -p -m 700 /run/user/1000; echo mounted; read go
    HOME=/run/user/1000 XDG_RUNTIME_DIR=/run/user/1000 exec pulseaudio -n --exit-idle-time=-1 \\
      --log-level=info --log-target=stderr -L module-null-sink -L module-native-protocol-unix`,
  ]);
  async function setUp(answers) {
    const flags = "--clk-gpio-pin 5 --dt-gpio-pin 6 --sw-gpio-pin 13 --edges-per-detent 4 " +
      "--volume alsa --step 2 --volume-max 80";
    const file = tempFile();
    await using setup = new Process(
      [
        "nsenter",
        "--mount",
        `--target=${session.pid}`,
        ...KNOB,
        "setup",
        "--config",
        file,
        ...flags.split(" "),
      ],
      { env: card.env },
    );
    await setup.write(answers);
    assert.equal(await setup.ended(), 0, setup.stderr);
    return setup.stdout + Deno.readTextFileSync(file);
  }
  await session.printed(/mounted/);
  assert.doesNotMatch(await setUp("y\n"), /media keys/);
  await session.write("go\n");
  await session.printed(/Daemon startup complete/);
  assert.match(
    await setUp("y\n\ny\ny\n"),
    /Warning: .*PulseAudio[^]*Press media keys instead[^]*^RENC_KEYS=R=VOLUMEUP/m,
  );
});

test("it says so if a control cannot go silent", async () => {
  const said = (shape) => turned(makeCard([{ name: "PCM", ...shape }]), [2]);
  assert.match(await said({ lowestDb: -20 }), /PCM cannot go silent.* -20 dB/);
  assert.equal(await said({ lowestDb: -20, isOn: true }) + await said({ lowestDb: -100 }), "");
});

test("the floor and the ceiling hold", async () => {
  const card = makeCard([{ name: "PCM" }]);
  await turned(card, [-18], { RENC_VOLUME_FLOOR: "45" });
  await card.shows("PCM", 45);
  await turned(card, [18], { RENC_VOLUME_MAX: "50" });
  await card.shows("PCM", 50);
});

const replayOf = (text) => ["replay", tempFile(toVcd(sketch(text), "")), "--send"];
const SETTINGS = { RENC_LISTENER_ADDRESS: "none", RENC_VOLUME: "alsa", RENC_STEP: "2" };

test("--max is said to be no ceiling, unless there is one", async () => {
  const env = {
    ...SETTINGS,
    ...makeCard([{ name: "PCM" }]).env,
    RENC_MAX: "9",
    RENC_MUTE_ON: "none",
  };
  const { stderr } = await knob(replayOf("s 30S"), env);
  assert.match(stderr, /--max .* limits the position, and not the volume.*--volume-max/);
  assert.equal((await knob(replayOf("s 30S"), { ...env, RENC_VOLUME_MAX: "50" })).stderr, "");
});

test("turns that waited while the daemon was stopped are dropped", async () => {
  const card = makeCard([{ name: "PCM" }]);
  const env = { ...SETTINGS, ...card.env, CARD_STOPS_AT_FIRST_WRITE: "1" };
  await using replay = start(replayOf(`baBA 1000${"baBA".repeat(9)} 100b`), env);
  await eventually(() => run("cat", `/proc/${replay.pid}/stat`), /\) T /);
  // This makes the nine turns too old. A longer wait only makes them older.
  await sleep(2000);
  await replay.signal("SIGCONT");
  await replay.ended();
  await card.shows("PCM", 52);
  assert.match(replay.stderr, /too old, and were dropped/);
});
