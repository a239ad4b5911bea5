// A choice in `setup` is its recipe, whatever the knob or the other knobs did before.
import assert from "node:assert/strict";
import { it } from "node:test";
import { lettersOf } from "../../src/core/pipeline.ts";
import { warningsOn } from "../../src/outputs/routes.ts";
import { outputsOf } from "../../src/outputs/table.ts";
import { mpdOf } from "../../src/settings/table.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { read } from "../settings/files.ts";
import { fc, ROOT } from "../support.ts";
import { changed } from "./person.ts";

const RECIPES = readRecipes();
/** Each choice's settings: its recipe in the manual, if it has one. */
const EXPECTED = {
  listener: {},
  volume: RECIPES["The volume of MPD"],
  keys: RECIPES["Media keys"],
  mqtt: { RENC_LISTENER_ADDRESS: "none", RENC_MQTT_URL: "mqtt://homeassistant.local" },
  command: { RENC_LISTENER_ADDRESS: "none", RENC_EXEC: "true" },
  web: { RENC_LISTENER_ADDRESS: "none", RENC_WEB_PORT: "8080" },
  player: RECIPES["A whole music player"],
  dial: RECIPES["A station dial"],
  dimmer: RECIPES["A Home Assistant dimmer"],
};
const ANSWERS = {
  "Which volume": "mpd",
  "The command": "true",
  "user name": "knob",
  "Your password": "change-me",
};
const pinsFrom = (pin) => ({
  clkGpioPin: `${pin}`,
  dtGpioPin: `${pin + 1}`,
  swGpioPin: `${pin + 2}`,
  listenerPort: `${pin}`,
});
const SECOND = pinsFrom(23);
/** The file that the setup of release 0.3 (8721bba) wrote for a player, and what that release read in it. */
const RELEASED = `${ROOT}tests/setup/released/player-0.3`;
const OLD_PLAYER = Deno.readTextFileSync(`${RELEASED}.conf`);

function choose(text, words, { flags = {}, answers, ...options } = {}) {
  return changed(text, flags, { ...options, answers: { several: words, ...ANSWERS, ...answers } });
}

/** The settings that decide what a knob does. A maximum or a login that nothing uses is left out. */
function behaviourOf(knob) {
  const { step, accel, buttonEvents, pressedTurns, guardMs, muteOn, player, keys, exec } = knob;
  return {
    ...{ step, accel, buttonEvents, pressedTurns, guardMs, muteOn, player, keys, exec },
    outputs: outputsOf(knob).map(({ name }) => name),
    volume: knob.volume && [knob.volume.kind, knob.volumeMax],
    mqtt: knob.mqttUrl && [knob.mqttUrl.href, Boolean(knob.mqttDiscovery), knob.mqttIntervalMs],
  };
}

it("on an empty file, each choice writes its recipe and nothing else", async () => {
  for (const word of ["volume", "keys", "player", "dial", "dimmer"]) {
    // For the player, Enter must be enough to get MPD's volume.
    const answers = word === "player" ? { "Which volume": "" } : {};
    const { values } = (await choose("", word, { answers })).file;
    const written = Object.entries(values).filter(([name]) => !/GPIO_PIN|PER_DETENT/.test(name));
    assert.deepEqual(Object.fromEntries(written), EXPECTED[word], word);
  }
  assert.match(
    (await choose("", "dimmer")).screen,
    /blueprint \/usr\/share\/rotary-knob\/dimmer.yaml/,
  );
});

it("in any order of choices and knobs, the knob does what was chosen, and the others stay", async () => {
  const run = fc.tuple(
    fc.constantFrom("main", "volume", "b"),
    fc.constantFrom(...Object.keys(EXPECTED)),
  );
  const start = fc.constantFrom("RENC_EDGES_PER_DETENT=4\n", OLD_PLAYER);
  await fc.assert(
    fc.asyncProperty(start, fc.array(run, { minLength: 2, maxLength: 5 }), async (text, runs) => {
      for (const [name, word] of runs) {
        const before = read(text).all;
        const isUnnamed = name === "main" && before[0].name === "";
        const flags = name === "main" ? {} : pinsFrom(name === "b" ? 23 : 4);
        const draft = await choose(text, word, { name: isUnnamed ? undefined : name, flags });
        const [actual, expected] = [draft.knob, read("", EXPECTED[word])].map(behaviourOf);
        // The old player's own setting stays for as long as the player does.
        if (word === "player" && actual.muteOn === "none") expected.muteOn = "none";
        assert.deepEqual(actual, expected, draft.text);
        for (const [i, old] of before.entries()) {
          const now = draft.knobs[i];
          if (now.name !== draft.name) {
            // A ceiling that limits nothing may be commented out.
            const { volumeMax } = old.volume ? old : now;
            assert.deepEqual(now, { ...old, name: now.name, knobs: now.knobs, volumeMax });
          }
        }
        text = draft.text;
      }
    }),
    { numRuns: 30 },
  );
});

it("with several choices at once, each gets the events that it needs", async () => {
  const words = fc.subarray(["listener", "keys", "command", "dimmer", "player"], { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(words, words, async (first, second) => {
      const { knob } = await choose((await choose("", `${first}`)).text, `${second}`);
      assert.deepEqual(warningsOn(knob), []);
      assert.equal(lettersOf(knob).includes("C"), `${second}` !== "player");
    }),
    { numRuns: 30 },
  );
});

it("a file that release 0.3 wrote for a player keeps its meaning, also after Enter", async () => {
  const expected = JSON.parse(Deno.readTextFileSync(`${RELEASED}.json`));
  const { all: [knob], said } = read(OLD_PLAYER);
  const asJson = JSON.parse(JSON.stringify({ ...knob, player: [...knob.player] }));
  for (const key of Object.keys(expected)) assert.deepEqual(asJson[key], expected[key], key);
  assert.deepEqual([said, warningsOn(knob)], ["", []]);
  for (const answers of [{}, undefined]) {
    assert.equal((await changed(OLD_PLAYER, {}, { answers })).text, OLD_PLAYER);
  }
});

it("the button mutes again after the player, also when a flag makes the change", async () => {
  for (const flags of [{ volume: "alsa" }, { player: "none" }]) {
    const { muteOn, buttonEvents, step } = (await changed(OLD_PLAYER, flags)).knob;
    assert.deepEqual([muteOn, buttonEvents, step], [undefined, ["press"], 2]);
  }
});

it("a long press and the user's own values stay", async () => {
  const text =
    "RENC_LISTENER_ADDRESS=none\nRENC_BUTTON_EVENTS=click,hold\nRENC_KEYS=H=POWER\nRENC_VOLUME_MAX=40\n";
  const player = await choose(text, "keys,player");
  const { buttonEvents, keys, volumeMax } = player.knob;
  assert.deepEqual([buttonEvents, keys, volumeMax], [["click", "hold"], ["H=POWER"], 40]);
  const { knob } = await choose(`${player.text}RENC_GUARD_MS=70\n`, "keys,volume");
  assert.deepEqual([knob.buttonEvents, knob.guardMs, knob.volumeMax], [["hold", "press"], 70, 40]);
});

it("a dial gets MPD's address from the volume that it replaces, and cannot be a volume too", async () => {
  const { knob } = await choose("RENC_VOLUME=mpd://pw@radio\n", "dial", {
    name: "b",
    flags: SECOND,
  });
  assert.deepEqual(mpdOf(knob.mpd), { at: { hostname: "radio", port: 6600 }, password: "pw" });
  const buttonless = await choose("", "dial", { flags: { swGpioPin: "none" } });
  assert.equal(buttonless.given("player"), "R=next,L=previous");
  const { screen } = await changed("", {}, { answers: ["", "", "", "dial,volume", "dial"] });
  assert.match(screen, /dial and volume both need/);
});

it("with --yes there is no menu, and a flag adds no recipe", async () => {
  assert.doesNotMatch((await changed("RENC_VOLUME=mpd\n", {})).screen, /^ +1 |control\?/m);
  const first = await changed("", { player: "C=toggle", volume: "mpd" });
  assert.deepEqual([first.knob.buttonEvents, first.knob.step], [["press"], 1]);
  const { knobs } = await changed(first.text, { ...SECOND, player: "K=stop" }, { name: "b" });
  assert.deepEqual(knobs.map(({ volume }) => volume?.kind), ["mpd", undefined]);
  assert.deepEqual(knobs.map(warningsOn), [[], []]);
  const dimmer = (await choose("", "dimmer")).text;
  assert.equal((await changed(dimmer, { mqttDiscovery: "0" })).knob.accel, 3);
});

it("where the volume is probably the wrong one, media keys are offered in its place", async () => {
  const checks = { volume: [{ ok: true, detail: "a guess", better: "keys" }] };
  const alsa = { "Which volume": "alsa" };
  const after = async (text, words, answers) =>
    (await choose(text, words, { checks, answers: { ...alsa, ...answers } })).knob;
  assert.deepEqual(behaviourOf(await after("", "volume")), behaviourOf(read("", EXPECTED.keys)));
  assert.equal((await after("", "volume", { "media keys": "n" })).volume.kind, "alsa");
  assert.equal((await after("RENC_VOLUME=alsa\n", "volume")).volume.kind, "alsa");
  const { keys, volume, player } = await after("RENC_KEYS=H=POWER\n", "keys,player");
  assert.deepEqual([`${keys}`, volume, player.size], [
    "H=POWER,R=VOLUMEUP,L=VOLUMEDOWN",
    undefined,
    3,
  ]);
  assert.equal((await changed("", { volume: "alsa" }, { checks })).knob.volume.kind, "alsa");
});

it("one knob's --volume-max never replaces a misspelt maximum of other knobs", async () => {
  const flags = { ...SECOND, volumeMax: "90" };
  for (
    const line of [
      "RENC_VOLUME_MAXX=40",
      "RENC_VOLUME_MAX=4O",
      "RENC_KNOBS=a\nRENC_A_VOLUME_MAXX=40",
    ]
  ) {
    for (const name of ["b", "volume"]) {
      const text = `RENC_VOLUME=mpd\n${line}\n`;
      await assert.rejects(changed(text, flags, { name }), /maximum volume of .*fix it first/);
      const { knobs } = await changed(text, flags, { name, answers: { "should be": "40" } });
      assert.deepEqual(knobs.map(({ volumeMax }) => volumeMax), [40, 90]);
    }
  }
});

it("each choice keeps its number, and the web page comes last", async () => {
  const { screen, text, knob } = await choose("RENC_VOLUME=alsa\n", "9");
  assert.equal(
    screen.match(/(?<=^ {2})\d {2}\w+/gm).join().replaceAll("  ", " "),
    "1 listener,2 volume,3 keys,4 mqtt,5 command,6 player,7 dial,8 dimmer,9 web",
  );
  assert.deepEqual([knob.webPort, knob.volume], [8080, undefined]);
  assert.match(screen, /Every event: the web page/);
  assert.equal((await choose(text, "")).text, text);
  assert.equal((await choose(text, "keys")).knob.webPort, undefined);
  const { knobs } = await choose(text, "keys", { name: "b", flags: SECOND });
  assert.deepEqual(knobs.map(({ webPort }) => webPort), [8080, undefined]);
});
