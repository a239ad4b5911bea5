// `setup` shows no password, leaves no old login in the file, and loses no comment.
import assert from "node:assert/strict";
import { it } from "node:test";
import { loginOf } from "../../src/outputs/mqtt/broker.ts";
import { fc, tempFile } from "../support.ts";
import { changed } from "./person.ts";

const SECOND = { clkGpioPin: "23", dtGpioPin: "24", swGpioPin: "25", listenerPort: "9" };
const MQTT_LOGINS = [
  "RENC_MQTT_URL=mqtt://me:hunter2@h\n",
  "RENC_MQTT_URL=mqtt://me@h\nRENC_MQTT_PASSWORD=hunter2\n",
  "RENC_MQTT_URL=h:1\nRENC_MQTT_USERNAME=me\nRENC_MQTT_PASSWORD=hunter2\nRENC_MQTT_PASSWORD=a #hunter2\n",
];
const MPD_LOGINS = {
  "RENC_VOLUME=mpd://hunter2@h\n": "volume",
  "RENC_VOLUME=mpd\nRENC_MPD=mpd://hunter2@h\n": "volume",
  "RENC_PLAYER=R=next\nRENC_MPD=mpd://hunter2@/run/mpd\n": "dial",
};

it("a command is never shown, whether it is offered, changed or turned off", async () => {
  const text = "RENC_EXEC='curl -u me:hunter2 http://h'\n";
  const runs = [
    await changed(text, { exec: "TOKEN=hunter2 true" }),
    await changed(text, { keys: "R=A" }),
    await changed(text, {}, { answers: {} }),
  ];
  for (const { screen } of runs) assert.doesNotMatch(screen, /hunter2/);
  assert.match(runs[2].screen, /The command .*\[unchanged\]/);
  assert.deepEqual(runs.map(({ knob }) => knob.exec?.slice(0, 5)), ["TOKEN", undefined, "curl "]);
  assert.match(runs[1].text, /^#RENC_EXEC='curl/);
});

it("the answer none removes a password, and Enter keeps it", async () => {
  const files = { ...MPD_LOGINS, ...Object.fromEntries(MQTT_LOGINS.map((text) => [text, "mqtt"])) };
  for (const [text, several] of Object.entries(files)) {
    const after = (answers) => changed(text, {}, { answers: { several, ...answers } });
    const cleared = await after({ password: "none" });
    assert.match(cleared.screen, /password.*unchanged.*none/);
    assert.doesNotMatch(cleared.text + cleared.screen, /hunter2|PASSWORD=none|none@/, text);
    assert.ok((await after({})).text.startsWith(text), text);
    if (several === "mqtt") {
      const { username, password } = await loginOf((await after({ "user name": "none" })).knob);
      assert.deepEqual([username, password], [undefined, undefined], text);
    }
  }
});

it("a password that is typed with MPD's host replaces the old one", async () => {
  const answers = { several: "volume", "MPD's host": "new@h" };
  const { knob } = await changed("RENC_VOLUME=mpd://old@h\n", {}, { answers });
  assert.equal(knob.volume.password, "new");
});

it("a login that is replaced or turned off leaves the file", async () => {
  const replacements = [
    { mqttUrl: "mqtt://me:new@h" },
    { mqttPassword: "new" },
    { mqttPasswordFile: tempFile("new") },
  ];
  for (const knobs of ["", "RENC_KNOBS=a\n"]) {
    for (const login of [...MQTT_LOGINS, ...Object.keys(MPD_LOGINS)]) {
      for (const flags of [{ keys: "R=A" }, ...MQTT_LOGINS.includes(login) ? replacements : []]) {
        const { text, knob } = await changed(knobs + login, flags);
        assert.doesNotMatch(text, /hunter2/);
        if (!flags.keys) assert.equal((await loginOf(knob)).password, "new");
        else assert.equal(knob.mqttUsername, undefined);
      }
    }
  }
});

it("a login stays if another knob uses it, if it is not in use yet, or if it needs mending", async () => {
  for (const login of [...MQTT_LOGINS, ...Object.keys(MPD_LOGINS)]) {
    const { text } = await changed(login, { ...SECOND, keys: "R=A" }, { name: "b" });
    assert.ok(text.startsWith(login), text);
  }
  for (const line of ["RENC_MQTT_PASSWORD=hunter2", "RENC_MQTT_URL=mqtt://me:hunter2/x@h"]) {
    assert.ok((await changed(`${line}\n`, { keys: "R=A" })).text.includes(line));
  }
});

it("a changed line keeps its comment, and the comment does not join the new value", async () => {
  const { text } = await changed("RENC_STEP=3 # my note\n", { step: "2" });
  assert.match(text, /^RENC_STEP=2 # my note\n/);
  const command = await changed("RENC_EXEC=curl -u me:a#hunter2\n", { exec: "true" });
  assert.doesNotMatch(command.text, /hunter2/);
  const change = fc.constantFrom(
    ["RENC_STEP=3", "step", "2"],
    ["RENC_ACCEL='3'", "accel", "2"],
    ["RENC_CHIP=0", "chip", "1"],
    ["RENC_EXEC=true", "exec", "false"],
    ["RENC_VOLUME=mpd", "volume", "alsa:a:PCM"],
    ["RENC_VOLUME=mpd://a#b@h", "volume", "mpd://h"],
  );
  const comment = fc.constantFrom(" # my note", "\t#it's mine", "  # was RENC_STEP=5");
  await fc.assert(
    fc.asyncProperty(change, comment, fc.constantFrom("\n", "\r\n"), async (one, comment, end) => {
      const [line, key, value] = one;
      const draft = await changed(line + comment + end, { [key]: value });
      assert.deepEqual([draft.given(key), draft.doubts], [value, []]);
      assert.ok(draft.text.includes(comment.trim() + end), draft.text);
      assert.doesNotMatch(draft.text, /#b/);
    }),
  );
});
