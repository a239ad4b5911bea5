import assert from "node:assert/strict";
import { it } from "node:test";
import { SETTINGS } from "../../src/settings/table.ts";
import { Draft } from "../../src/setup/draft.ts";
import { shown } from "../../src/setup/logins.ts";

const TWO = "RENC_KNOBS=a,b\n";

function textAfter(text, name, key, value) {
  const draft = new Draft("F", text, name);
  draft.set(key, value);
  return draft.text;
}

it("it chooses the knob by its name in any case, and needs a name if there are several", () => {
  const { name, isNewKnob, knob, text } = new Draft("F", "RENC_KNOBS=a,Bass\n", "bASS");
  assert.deepEqual([name, isNewKnob, knob.name, text], [
    "Bass",
    false,
    "Bass",
    "RENC_KNOBS=a,Bass\n",
  ]);
  assert.deepEqual([new Draft("F", "").name, new Draft("F", "RENC_KNOBS=a").name], ["", "a"]);
  assert.throws(() => new Draft("F", TWO), /choose a knob/);
});

it("an unnamed knob becomes main when another is added, if it has any setting", () => {
  const added = (text, name) => {
    const { names, isNewKnob } = new Draft("F", text, name);
    return `${names} ${isNewKnob}`;
  };
  assert.equal(added("RENC_STEP=2", "b"), "main,b true");
  assert.equal(added("RENC_STEP=2", "Main"), "Main false");
  assert.equal(added("RENC_STATUS_SOCKET=s", "b"), "b false");
  assert.equal(added(`${TWO}RENC_STEP=2`, "c"), "a,b,c true");
});

it("a new knob inherits no state file, control port or MQTT topic", () => {
  const text = "RENC_STATE_FILE=f\nRENC_CONTROL_PORT=9\nRENC_MQTT_TOPIC=t\nRENC_STEP=2\n";
  const own = (name) =>
    new Draft("F", text, name).knobs.map((k) =>
      [k.stateFile, k.controlPort, k.mqttTopic, k.step].join()
    );
  assert.deepEqual([own("b"), own("main")], [["f,9,t,2", ",,,2"], ["f,9,t,2"]]);
});

it("a new knob's name changes no other knob's settings", () => {
  const text = "RENC_KNOBS=a,b\nRENC_VOLUME_MAX=80\nRENC_B_VOLUME_MAX=30\n";
  const { knobs } = new Draft("F", text, "volume");
  assert.deepEqual(knobs.map((k) => `${k.volumeMax} ${k.max}`), [
    "80 undefined",
    "30 undefined",
    "80 undefined",
  ]);
  assert.equal(new Draft("F", "RENC_KNOBS=a\n", "a_volume").text, "RENC_KNOBS=a,a_volume\n");
  assert.throws(
    () => new Draft("F", text, "b_volume"),
    /RENC_B_VOLUME_MAX belongs to the knob b_volume/,
  );
  const ignored =
    "RENC_STEP=2\nRENC_MAIN_STEP=5\nRENC_MAIN_ACCEL=5\nRENC_MAIN_VOLUME_MAX=40\nRENC_MIN=1\n";
  const draft = new Draft("F", ignored, "b");
  const [{ step, accel, volumeMax }] = draft.knobs;
  assert.deepEqual([step, accel, volumeMax, /MAIN_MIN/.test(draft.text)], [2, 1, 40, false]);
});

it("a change goes into the knob's own variable, and leaves the others their value", () => {
  const shared = `${TWO}RENC_STEP=2\n`;
  assert.equal(textAfter(shared, "b", "step", "3"), `${shared}RENC_B_STEP=3\n`);
  assert.equal(textAfter(shared, "b", "step", "2"), shared);
  assert.equal(textAfter(shared, "b", "step", undefined), `${shared}RENC_B_STEP=none\n`);
  assert.equal(
    textAfter(`${TWO}RENC_B_STEP=2\n`, "b", "step", undefined),
    `${TWO}#RENC_B_STEP=2\n`,
  );
  assert.equal(textAfter("RENC_STEP=2\n", undefined, "step", undefined), "#RENC_STEP=2\n");
  assert.equal(textAfter(TWO, "b", "statusSocket", "s"), `${TWO}RENC_STATUS_SOCKET=s\n`);
  assert.equal(
    textAfter(`${TWO}RENC_MUTE_ON=none\nRENC_B_MUTE_ON=H\n`, "b", "muteOn", undefined),
    `${TWO}#RENC_MUTE_ON=none\n#RENC_B_MUTE_ON=H\nRENC_A_MUTE_ON=none\n`,
  );
});

it("it tells what the file has now, what it had, and what is only a default", () => {
  const text =
    `${TWO}RENC_STEP=2 # two\nRENC_MAX=none\nRENC_B_ACCEL=None\nRENC_B_SW_GPIO_PIN=none\nRENC_B_MIN=3`;
  const draft = new Draft("F", text, "b");
  const given = ["step", "max", "accel", "swGpioPin", "min", "chip"].map((key) => draft.given(key));
  assert.deepEqual(given, ["2", "none", undefined, "none", "3", undefined]);
  draft.set("step", "5");
  draft.set("holdMs", "9");
  assert.deepEqual(["step", "accel"].map((key) => draft.present(key)), ["5", "1"]);
  assert.deepEqual(["step", "holdMs"].map((key) => draft.original(key)), ["2", "1000"]);
  assert.deepEqual(["step", "max", "holdMs"].map((key) => draft.had(key)), [true, false, false]);
  assert.equal(new Draft("F", text, "c").had("step"), false);
});

it("messages give the line numbers of the file on the disk", () => {
  const draft = new Draft(
    "F",
    "#RENC_STEP=1\nzzz\nRENC_STPE=1\nzzz\nRENC_STPE=1\nRENC_MIN=x\nRENC_MAX=1\n",
  );
  draft.set("step", "2");
  draft.set("max", "2");
  assert.deepEqual(draft.doubts.map(({ message }) => message.match(/\d/)[0]), ["2", "3", "4", "5"]);
  assert.deepEqual(draft.file.assignments.map(({ line }) => line), [0, 3, 5, 6, 0]);
  assert.throws(() => draft.knobs, /RENC_MIN in F, line 6/);
  draft.text = "RENC_MIN=y";
  assert.deepEqual([draft.file.path, draft.given("min")], ["F", "y"]);
});

it("it refuses a change that a stray quote would swallow", () => {
  const draft = new Draft("F", "RENC_EXEC='one\ntwo");
  assert.throws(() => draft.set("step", "2"), /in F would swallow RENC_STEP/);
  assert.equal(draft.given("step"), undefined);
});

it("the list of changes has the old and the new lines, and no password", () => {
  const draft = new Draft("F", "RENC_STEP=2\nRENC_MIN=1\nRENC_ACCEL=2\nRENC_PASWORD=pw\n");
  for (const [key, text] of [["step", "3"], ["min", undefined], ["mqttPassword", "pw"]]) {
    draft.set(key, text);
  }
  draft.put("RENC_PASWORD", undefined);
  assert.deepEqual(draft.changes, [
    "- RENC_STEP=2",
    "+ RENC_STEP=3",
    "- RENC_MIN=1",
    "- line 4",
    "+ RENC_MQTT_PASSWORD=...",
  ]);
});

it("a value is shown only if it is valid, and a secret only as a URL without its login", () => {
  const cases = [
    ["step", "2 # pw", "2"],
    ["step", "none", "none"],
    ["step", "2 pw", "..."],
    ["chip", "a RENC_X=pw", "..."],
    ["mqttPassword", "none", "..."],
    ["mqttUrl", "me:pw@h", "..."],
    ["mqttUrl", "mqtt://me:pw@h", "mqtt://...@h"],
    ["volume", "mpd://p@w@h", "mpd://...@h"],
    ["volume", "alsa:a:PCM", "alsa:a:PCM"],
  ];
  for (const [key, value, expected] of cases) {
    assert.equal(shown(value, SETTINGS[key]), expected, value);
  }
});

it("a password keeps its own quotes and spaces, or is refused", () => {
  for (const password of ['"a"', " a ", "'a'", "a b#c", " "]) {
    const draft = new Draft("F", "");
    draft.set("mqttPassword", password);
    assert.equal(draft.knob.mqttPassword, password);
  }
  assert.throws(() => textAfter("", undefined, "mqttPassword", `"a'"`), /both kinds of quote/);
});
