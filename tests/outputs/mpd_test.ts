// The volume, and the recipes for MPD, against Debian's mpd on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Process } from "../../tools/process.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { run } from "../../tools/script.ts";
import { eventually, knob, liveKnob, tempFile, without } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { needsMpd, PASSWORD, proxyTo, startMpd } from "./mpd.ts";
import { openVolume } from "./volume_driver.ts";

const RECIPES = readRecipes();

function recipeFor(port) {
  const recipe = RECIPES["The volume of MPD"];
  return { ...recipe, RENC_VOLUME: `${recipe.RENC_VOLUME}://${PASSWORD}@localhost:${port}` };
}

it("the recipe moves it from where it is, up to its limit, and pauses", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 60);
  await using daemon = await liveKnob(["--initial", "90", "--max", "91"], recipeFor(port));
  // What another client sets first, what the user does, and the volume that results.
  const rows = [
    [undefined, "baBA", 62],
    [10, "abAB", 8],
    [3, "abAB".repeat(5) + "baBA", 2],
    [20, "baBA".repeat(25), 70],
    [75, "baBA".repeat(9) + "abAB", 78],
    [95, "baBA abAB", 93],
  ];
  let detents = 0;
  for (const [outside, turns, volume] of rows) {
    if (outside) await mpd.mpc("volume", `${outside}`);
    await daemon.play(turns, { step: 1 });
    // The volume can pass through its final value, so first wait for the last detent.
    detents += turns.match(/\w{4}/g).length;
    await eventually(() => daemon.stdout.match(/ value /g)?.length, detents);
    await mpd.shows(new RegExp(`volume: *${volume}%`));
  }
  for (const state of [/paused/, /playing/]) {
    await daemon.play("30s 30S");
    await mpd.shows(state);
  }
  assert.equal(daemon.stderr, "");
});

it("with click among the button's events, the click pauses", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 50);
  await using daemon = await liveKnob(["--button-events", "press,click"], recipeFor(port));
  await daemon.play("s 30baBA 30S");
  await mpd.shows(/playing[^]*volume: 52%/);
  await daemon.play("30s 30S 30baBA");
  await mpd.shows(/paused[^]*volume: 54%/);
});

it("turns are dropped while it is absent or hangs, and count again after", needsMpd, async () => {
  const port = freeTcpPort();
  using volume = await openVolume(recipeFor(port));
  assert.match(volume.warnings(), /MPD at localhost:\d+: Connection refused/);
  await volume.turn(18);
  await using mpd = await startMpd(port, 20);
  await volume.turn(-2);
  await mpd.shows(/volume: 18%/);

  await mpd.signal("SIGSTOP");
  const turning = volume.turn(20, 20);
  volume.clock.now += 600;
  await mpd.signal("SIGCONT");
  await turning;
  assert.match(volume.warnings(), /too old|does not answer/);
  await volume.turn(-2);
  await mpd.shows(/volume: 16%/);
});

it("status sees at once that MPD has come, was changed, or has gone", needsMpd, async () => {
  const port = freeTcpPort();
  using volume = await openVolume(recipeFor(port));
  assert.equal((await volume.state()).ok, false);
  await using mpd = await startMpd(port, 20);
  const at = (percent) => ({
    ok: true,
    detail: `MPD at localhost:${port}, at ${percent}%`,
    notes: [],
  });
  assert.deepEqual(await volume.state(), at(20));
  await mpd.mpc("volume", "40");
  assert.deepEqual(await Promise.all([volume.state(), volume.state()]), [at(40), at(40)]);
  await mpd.signal("SIGKILL");
  await mpd.ended();
  assert.deepEqual(await volume.state(), { ok: false, detail: `MPD at localhost:${port}` });
});

it("a wrong password is named, and never shown", needsMpd, async () => {
  const port = freeTcpPort();
  await using _ = await startMpd(port, 20);
  await using daemon = await liveKnob([], { RENC_VOLUME: `mpd://hunter2@localhost:${port}` });
  await daemon.printed(/incorrect password.*mpd:\/\/PASSWORD@HOST/);
  const refused = await knob(["--volume", "mpd://hunter2@localhost:x"]);
  assert.match(refused.stderr, /--volume must be alsa, /);
  assert.doesNotMatch(daemon.stderr + refused.stderr, /hunter2/);
});

it("the recipe with a command seeks by the turn", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 20);
  const where = { MPD_HOST: `${PASSWORD}@127.0.0.1`, MPD_PORT: `${port}` };
  await mpd.mpc("pause");
  await mpd.mpc("seek", "30");
  await using daemon = await liveKnob([], { ...RECIPES["Seeking with a command"], ...where });
  await daemon.play("baBA".repeat(8), { step: 1 });
  await mpd.shows(/ 1:1[0-2]\//);
  await daemon.play("abAB");
  await mpd.shows(/ 1:0[5-7]\//);
});

it(
  "with slow answers, the turns that wait are sent together, and none late",
  needsMpd,
  async () => {
    const port = freeTcpPort();
    await using mpd = await startMpd(port, 50);
    const sentAt = [];
    let [volume, rocks] = [undefined, 0];
    // Each request takes 120 ms, and meanwhile the user rocks the knob downwards twice.
    function onRequest(text) {
      if (!volume) return;
      if (/^volume/.test(text)) sentAt.push(volume.clock.now);
      for (let i = 0; i < 2 && rocks > 0; i++, rocks--) volume.turn(2, -2, -2);
      volume.clock.now += 120;
    }
    using slow = await proxyTo(port, { onRequest });
    using _ = volume = await openVolume(recipeFor(slow.port));
    rocks = 16;
    await volume.turn(2);
    await mpd.shows(/volume: 20%/);
    const lastTurnAt = 7 * 120;
    assert.ok(sentAt.length > 1 && sentAt.at(-1) <= lastTurnAt + 450, `${sentAt}`);
    assert.equal(volume.warnings(), "");
  },
);

it("a race with another client does not leave it above the ceiling", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 70);
  using racing = await proxyTo(port, {
    onRequest: (text) => /^volume 2/.test(text) && mpd.mpc("volume", "79"),
  });
  using volume = await openVolume(recipeFor(racing.port));
  await volume.turn(2);
  assert.match(await mpd.mpc(), /volume: 80%/);
});

it("several outputs get one warning", needsMpd, async () => {
  const port = freeTcpPort();
  const more =
    'audio_output {\ntype "null"\nname "other"\nmixer_type "software"\nenabled "no"\n}\n';
  await using _ = await startMpd(port, 50, { more });
  using volume = await openVolume(recipeFor(port));
  for (const turn of [2, 2]) await volume.turn(turn);
  assert.match(volume.warnings(), /^MPD has several outputs.*--volume alsa$/);
});

/** An MPD with only this output, which is stopped and has one track in its queue. */
async function stoppedMpd(port, output) {
  const folder = tempFile();
  Deno.mkdirSync(folder);
  // A Sun audio file: its header, and then ten minutes of silence.
  const track = new Uint8Array(24 + 600 * 8000);
  track.set(Uint8Array.fromHex("2e736e6400000018ffffffff0000000200001f4000000001"));
  Deno.writeFileSync(`${folder}/silence.au`, track);
  const config = `bind_to_address "127.0.0.1"\nport "${port}"\nzeroconf_enabled "no"
    music_directory "${folder}"\ndb_file "${tempFile()}"\naudio_output {\nname "only"\n${output}\n}`;
  const mpd = new Process(["mpd", "--no-daemon", "--stderr", tempFile(config)], {
    env: { HOME: folder },
  });
  await mpd.printed(/added .?silence/);
  await run("mpc", "-h", "127.0.0.1", "-p", `${port}`, "update", "--wait");
  await run("mpc", "-h", "127.0.0.1", "-p", `${port}`, "add", "silence.au");
  return mpd;
}

it("with the pulse output, a missing volume is blamed on that, and not on mixer_type", {
  skip: needsMpd.skip || without("pulseaudio"),
}, async () => {
  const [port, socket, home] = [freeTcpPort(), tempFile(), tempFile()];
  Deno.mkdirSync(home, { mode: 0o700 });
  await using _pulse = new Process([
    "pulseaudio",
    ..."-n --exit-idle-time=-1 --use-pid-file=no --disable-shm -L module-null-sink -L".split(" "),
    `module-native-protocol-unix auth-anonymous=1 socket=${socket}`,
  ], { env: { HOME: home, XDG_RUNTIME_DIR: home, DBUS_SESSION_BUS_ADDRESS: "disabled:" } });
  await eventually(() => Deno.stat(socket).then(() => true, () => false), true);
  await using _mpd = await stoppedMpd(port, `type "pulse"\nserver "unix:${socket}"`);
  using volume = await openVolume({ RENC_VOLUME: `mpd://127.0.0.1:${port}` });
  await volume.turn(-2);
  const [{ ok, detail, notes }, { advice }] = [await volume.state(), await volume.check()];
  assert.deepEqual([ok, detail], [true, `MPD at 127.0.0.1:${port}, which has no volume now`]);
  for (const text of [volume.warnings(), notes.join(), advice.join()]) {
    assert.match(text, /no volume until it plays, because it uses its pulse output/);
    assert.doesNotMatch(text, /mixer_type/);
  }
  await run("mpc", "--host", "127.0.0.1", "--port", `${port}`, "play");
  await eventually(async () => (await volume.state()).detail, /at 100%/);
  await volume.turn(-2);
  await eventually(async () => (await volume.state()).detail, /at 98%/);
});

it("an MPD that plays and has no volume fails, and mixer_type is named", needsMpd, async () => {
  const port = freeTcpPort();
  await using _ = await stoppedMpd(port, 'type "null"\nmixer_type "none"');
  using volume = await openVolume({ RENC_VOLUME: `mpd://127.0.0.1:${port}` });
  await run("mpc", "--host", "127.0.0.1", "--port", `${port}`, "play");
  assert.deepEqual([(await volume.state()).ok, (await volume.check()).ok], [false, false]);
  assert.match(volume.warnings(), /is playing but has no volume; set mixer_type/);
});
