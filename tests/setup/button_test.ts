// `setup --button` adds a button and leaves the knob alone, and later runs leave the button alone.
import assert from "node:assert/strict";
import { it } from "node:test";
import { describeRoutes, warningsOn } from "../../src/outputs/routes.ts";
import { mpdOf } from "../../src/settings/table.ts";
import { CHOICES } from "../../src/setup/choices.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { read } from "../settings/files.ts";
import { fc, knob, tempFile } from "../support.ts";
import { ANSWERS, changed } from "./person.ts";

const RADIO = "RENC_LISTENER_ADDRESS=none\nRENC_VOLUME=mpd://pw@h\n";
const DETAILS = { "Its number": "4", "The key": "ENTER", "The command": "true" };
const add = (text, action, answers = {}, button = "b") =>
  changed(text, {}, { button, answers: { "One of these": action, ...DETAILS, ...answers } });

/** What each action writes, beside the name and the pin. */
const LINES = {
  play: ["PLAYER=C=toggle"],
  next: ["PLAYER=C=next"],
  previous: ["PLAYER=C=previous"],
  preset: ["PLAYER=C=play:4"],
  mute: ["VOLUME=alsa"],
  off: ["KEYS=H=POWER", "BUTTON_EVENTS=hold", "HOLD_MS=3000"],
  switch: ["PLAYER=C=play,U=stop", "BUTTON_EVENTS=press,release"],
  key: ["KEYS=C=ENTER"],
  command: ["EXEC=true"],
};

it("each action adds the name, the pin and its own lines, and replaces any other action", async () => {
  let last = RADIO;
  for (const [action, own] of Object.entries(LINES)) {
    const lines = ["SW_GPIO_PIN=5", ...own].map((line) => `RENC_B_${line}\n`);
    const { text, file } = await add(RADIO, action);
    assert.equal(text, `${RADIO}RENC_BUTTONS=b\n${lines.join("")}`);
    const again = await add(last, action);
    assert.deepEqual(again.file.values, file.values);
    assert.equal((await add(last = again.text, "")).text, last);
    assert.equal((await changed(last, {}, { button: "B" })).text, last);
  }
});

it("switching off is the manual's long press", async () => {
  const { keys, holdMs } = read("", readRecipes()["Switching off with a long press"]);
  const { knob } = await add("", "off");
  assert.deepEqual([knob.keys, knob.holdMs, knob.buttonEvents], [keys, holdMs, ["hold"]]);
});

const FILES = [
  "",
  RADIO,
  "RENC_VOLUME=alsa:a:PCM\nRENC_VOLUME_MAX=40\nRENC_SW_GPIO_PIN=5\nRENC_EXEC=theirs\n",
  "RENC_PLAYER=R=next,K=toggle\nRENC_BUTTON_EVENTS=click\nRENC_MPD=mpd://pw@h\n",
  "RENC_KNOBS=main\nRENC_MAIN_VOLUME=mpd://pw@h\nRENC_MAIN_VOLUME_MAX=40\n",
  `RENC_KNOBS=main\n${RADIO}`,
  "RENC_KNOBS=main\nRENC_MAIN_VOLUME=alsa:a:PCM\nRENC_MAIN_VOLUME_MAX=40\n",
  `${RADIO}RENC_MQTT_URL=mqtt://me@h\nRENC_MQTT_PASSWORD=pw\n`,
  "RENC_KEYS=H=POWER\nRENC_BUTTON_EVENTS=hold\nRENC_HOLD_MS=3000\nRENC_KEY_DOWN_MS=20\n",
];
const action = fc.constantFrom(...Object.keys(LINES));
const withoutLists = ({ knobs: _, buttons: __, ...rest }) => rest;

it("the knob and the other buttons stay exactly as they were, and nothing warns", async () => {
  const runs = fc.array(fc.tuple(fc.constantFrom("b", "volume", "mqtt"), action), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...FILES), runs, async (start, runs) => {
      let text = start;
      for (const [name, action] of runs) {
        const others = (text) =>
          read(text).all.filter((one) => one.name !== name).map(withoutLists);
        const draft = await add(text, action, {}, name);
        assert.deepEqual(others(draft.text), others(text));
        assert.ok(draft.text.startsWith(start));
        assert.deepEqual([read(draft.text).said, draft.knobs.flatMap(warningsOn)], ["", []]);
        const { player, mpd, volume, volumeMax } = draft.knob;
        if (player && start.includes("pw@h")) assert.equal(mpdOf(mpd).password, "pw");
        if (volume && start.includes("alsa")) assert.deepEqual([volume.card, volumeMax], ["a", 40]);
        text = draft.text;
      }
    }),
    { numRuns: 40 },
  );
});

it("a later setup of a knob leaves the buttons working, with their MPD and logins", async () => {
  const second = { clkGpioPin: "23", dtGpioPin: "24", swGpioPin: "25", listenerPort: "9" };
  const run = fc.record({
    isSecond: fc.boolean(),
    several: fc.constantFrom("none", ...CHOICES.map(({ word }) => word)),
    "Which volume": fc.constantFrom("mpd", "alsa"),
    flags: fc.constantFrom({}, {}, { volume: "alsa" }, { volume: "none" }, { keys: "R=A" }),
  });
  const jobOf = (text) => {
    const button = read(text).all.at(-1);
    const { player, volume, volumeMax, mpd } = button;
    // What a button inherits, such as the broker, comes and goes with the knob's choices.
    const inherited = { listenerAddress: [], mqttUrl: undefined, webPort: undefined };
    const does = describeRoutes({ ...button, ...inherited });
    return [does, player && mpdOf(mpd), volume, volume && volumeMax <= 40];
  };
  const runs = fc.array(run, { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...FILES), action, runs, async (start, action, runs) => {
      let { text } = await add(start, action);
      const job = jobOf(text);
      for (const { isSecond, flags, ...answers } of runs) {
        const name = isSecond ? "two" : read(text).name || undefined;
        const options = { name, answers: { ...ANSWERS, ...answers } };
        ({ text } = await changed(text, { ...flags, ...isSecond && second }, options));
        assert.deepEqual(jobOf(text), job, text);
      }
    }),
    { numRuns: 30 },
  );
});

it("a button keeps the only MPD address, or the broker that is its only output", async () => {
  const button = "RENC_BUTTONS=b\nRENC_B_SW_GPIO_PIN=5\n";
  for (const knobs of ["", "RENC_KNOBS=a\n"]) {
    for (const job of ["RENC_B_PLAYER=C=next\n", "RENC_B_VOLUME=mpd\n"]) {
      const { text } = await changed(knobs + RADIO + button + job, { keys: "R=A" });
      assert.equal(read(text).all[1].mpd.password, "pw", text);
    }
    const broker = "RENC_LISTENER_ADDRESS=none\nRENC_MQTT_URL=mqtt://me@h\nRENC_MQTT_PASSWORD=pw\n";
    const [one, two] = (await changed(knobs + broker + button, { keys: "R=A" })).knobs;
    assert.deepEqual([one.mqttUrl, two.mqttUrl.host, two.mqttPassword], [undefined, "h", "pw"]);
  }
});

it("a file with no knob gets buttons, and can get a knob later", async () => {
  const first = await add("", "next", { "also a knob": "n", "GPIO number": "17" });
  const second = await add(first.text, "play", {}, "c");
  assert.deepEqual(second.knobs.map((one) => [one.name, one.swGpioPin, describeRoutes(one)]), [
    ["b", 17, "Press: next."],
    ["c", 5, "Press: play or pause."],
  ]);
  assert.doesNotMatch(second.screen, /also a knob/);
  // The default knob stays, though the file has no line for it.
  const pins = { clkGpioPin: "23", dtGpioPin: "24", swGpioPin: "25", keys: "R=A" };
  const { names } = await changed((await add("", "next")).text, pins, { name: "two" });
  assert.deepEqual(names, ["main", "two"]);
  await assert.rejects(changed(first.text, {}), /three pins are none; .* --button NAME/);
  const { knobs } = await changed(first.text, { clkGpioPin: "23", dtGpioPin: "24", keys: "R=A" });
  assert.deepEqual(knobs.map(({ name }) => name), ["", "b"]);
});

it("a taken pin or name, or a bad answer, is refused with the cause", async () => {
  const flags = { swGpioPin: "5", player: "C=next" };
  const refused = (text, flags, options, cause) =>
    assert.rejects(changed(text, flags, { button: "b", ...options }), cause);
  await refused("", { ...flags, swGpioPin: "17" }, {}, /button b have the same pin, GPIO 17/);
  await refused("RENC_KNOBS=B\n", flags, {}, /b is a knob; use --knob b/);
  await refused("", { player: "C=next" }, {}, /needs --sw-gpio-pin/);
  await refused("", { swGpioPin: "5" }, {}, /needs --player, --volume/);
  const { text } = await add(RADIO, "next");
  await refused(text, {}, { button: undefined, name: "b" }, /b is a button; use --button b/);

  const answers = ["22", "none", "6", "2,3", "preset", "0", "key", "ENTRE", "command", "", "2"];
  const { screen, knob } = await changed(RADIO, {}, { button: "b", answers });
  assert.match(screen, /has GPIO 22[^]*no pin[^]*one thing[^]*play:N[^]*ENTER[^]*needs an answer/);
  assert.deepEqual([knob.swGpioPin, describeRoutes(knob)], [6, "Press: next."]);
});

it("if MPD cannot be reached, the button can be given its address", async () => {
  const results = [[{ ok: false, detail: "refused" }], []];
  const checks = {
    get player() {
      return results.shift();
    },
  };
  const answers = { "One of these": "next", "MPD's host": "radio" };
  const { knobs } = await changed("", {}, { button: "b", answers, checks });
  assert.deepEqual(knobs.map(({ mpd }) => mpd?.at.hostname), [undefined, "radio"]);
});

it("plain setup says how to add a button, and flags add one", async () => {
  const file = tempFile();
  const setup = (flags, env) =>
    knob(["setup", "--config", file, "--yes", ...flags.split(" ")], env);
  const { stdout } = await setup("--edges-per-detent 4");
  assert.ok(stdout.endsWith(`--config ${file} --button NAME\n`), stdout);
  const before = Deno.readTextFileSync(file);
  // A shared variable is about the knob.
  const added = await setup("--button go --sw-gpio-pin 5 --exec true", { RENC_STEP: "3" });
  assert.match(added.stdout, /Every event: the command/);
  assert.equal(
    Deno.readTextFileSync(file),
    `${before}RENC_BUTTONS=go\nRENC_GO_SW_GPIO_PIN=5\nRENC_GO_EXEC=true\n`,
  );
  for (const flags of ["--button a --knob b", "--buttons a", "--button a,b"]) {
    assert.equal((await setup(flags)).status, 2, flags);
  }
});
