// Settings as people type them: each line is read as it was meant, or is named by its number.
import assert from "node:assert/strict";
import { it } from "node:test";
import { InputError } from "../../src/errors.ts";
import { loginOf } from "../../src/outputs/mqtt/broker.ts";
import { outputsOf } from "../../src/outputs/table.ts";
import { fc, settingsOf, tempFile } from "../support.ts";
import { damagedFile, SECRET } from "./damaged.ts";
import { read } from "./files.ts";

it("what can only be meant in one way is read that way, with no warning", () => {
  const lines = {
    "RENC_CLK_GPIO_PIN=5 # clk": ["clkGpioPin", 5],
    'RENC_STEP="2" # two': ["step", 2],
    'RENC_STEP=" 2"': ["step", 2],
    "RENC_STEP=2 # was RENC_STEP=3": ["step", 2],
    "RENC_VOLUME=mpd\nRENC_VOLUME_MAX=80%": ["volumeMax", 80],
    "RENC_VOLUME=mpd\nRENC_VOLUME_MAX=80 % # at night": ["volumeMax", 80],
    "RENC_KEYS=R=A,\\\nL=B # letters": ["keys", ["R=A", "L=B"]],
    "RENC_MAX=none # no limit": ["max", undefined],
    "RENC_STEP=2\nexport RENC_STEP=5": ["step", 5],
    "RENC_VOLUME='alsa:default:D10 '": ["volume", {
      kind: "alsa",
      card: "default",
      control: "D10 ",
    }],
    "RENC_MQTT_PASSWORD=a#b": ["mqttPassword", "a#b"],
    "RENC_MQTT_PASSWORD='a # b '": ["mqttPassword", "a # b "],
    "RENC_EXEC='one\ntwo # $RENC_STEP'": ["exec", "one\ntwo # $RENC_STEP"],
    "RENC_EXEC='RENC_CONTROL_PORT=9 rotary-knob set 0'": [
      "exec",
      "RENC_CONTROL_PORT=9 rotary-knob set 0",
    ],
    "MPD_HOST=a\nMPD_PORT=1\nDENO_CERT=c\nPATH=/bin\nTZ=UTC\nMQTT_HOST=h\nLANG=C\nURL=u\nALSA_CARD=1":
      ["step", 1],
    "STEP=5\nRENC_EXEC='echo $STEP'": ["step", 1],
  };
  for (const [text, [key, value]] of Object.entries(lines)) {
    assert.deepEqual([read(text)[key], read(text).said], [value, ""], text);
  }
});

it("a line that is ignored is named, with the right spelling", () => {
  const lines =
    "STEP=2|--step=2|--step 2|RENC-STEP=2|RNEC_STEP=2|renc_step=2|RENCSTEP=2|RENC STEP=2|RENC_STEP: 2|RENC_SETP=2|Environment=RENC_STEP=2|- RENC_STEP=2|set RENC_STEP=2";
  for (const line of lines.split("|")) {
    assert.match(read(`#\n${line}`).said, /F, line 2, .*did you mean RENC_STEP\b/, line);
  }
  assert.match(read("LOG_ENABLED=true").said, /line 1, .*LOG_ENABLED=1/);
  const { said, volumeMax } = read("RENC_VOLUME_MIN=10\nRENC_VOLUME_STEP=2");
  assert.deepEqual([/RENC_VOLUME_FLOOR/.test(said), volumeMax], [true, 100]);
});

it("text that might be meant stays, with a warning", () => {
  const lines = {
    "RENC_MQTT_PASSWORD=secret # broker": ["mqttPassword", "secret # broker"],
    "RENC_MQTT_PASSWORD=se\\cret": ["mqttPassword", "secret"],
    "RENC_MQTT_USERNAME=“me”": ["mqttUsername", "“me”"],
    'RENC_EXEC="/usr/local/bin/on" $KNOB_TURN': ["exec", "/usr/local/bin/on$KNOB_TURN"],
    "RENC_EXEC='one\ntwo\n": ["exec", "one\ntwo"],
  };
  for (const [text, [key, value]] of Object.entries(lines)) {
    assert.equal(read(text)[key], value);
    assert.match(read(text).said, /^RENC_\w+ in F, line 1, .*$/, text);
  }
});

it("a stray quote or backslash leaves the maximum volume on the next line", () => {
  const typos = [
    'RENC_MQTT_USERNAME="knob',
    "RENC_MQTT_PASSWORD=secret\\",
    "RENC_EXEC='echo",
    "RENC_EXEC=echo \\",
    'OTHER="x',
  ];
  for (const typo of typos) {
    for (const more of ["", '\nRENC_KEYS="R=A"', "\n# the pins' resistors", '\nOTHER=y"']) {
      const { volumeMax, said } = read(`${typo}\nRENC_VOLUME_MAX=40${more}`);
      assert.deepEqual([volumeMax, /F, line 1, /.test(said)], [40, true], typo + more);
    }
  }
  assert.equal(read(`${typos[0]}\nRENC_STEP=2\n`).mqttUsername, "knob");
});

it("a ceiling that is misspelt still holds, and one with no number lets nothing rise", () => {
  const lines =
    "VOLUME_MAX=40|RENC_VOLUME_MAX: 40|RENC_VOLUME_MXA=40|RENC_MAX_VOLUME=40|--volume-max 40|Environment=RENC_VOLUME_MAX=40|RENC_MQTT_PASSWORD=a RENC_VOLUME_MAX=40|OTHER=2 ; RENC_VOLUME_MAX=40";
  for (const line of lines.split("|")) assert.equal(read(line).volumeMax, 40, line);
  assert.equal(read("", { RENC_VOLUME_MAXX: "40" }).volumeMax, 40);
  assert.match(read("RENC_VOLUME_MAX forty").said, /not raise the volume at all/);
  assert.equal(read("RENC_VOLUME_MAX forty").volumeMax, 0);
  assert.throws(() => read("RENC_VOLUME_MAX=forty"), /line 1/);
});

it("no damage shows a password, or lifts a ceiling", async () => {
  await fc.assert(
    fc.property(damagedFile, ({ text, keepsCeiling }) => {
      try {
        const one = read(text);
        const { mqttTopic, stateFile, chip, keys, volume } = one;
        // These are the values that later messages repeat.
        const shown = [
          one.said,
          mqttTopic,
          stateFile,
          chip,
          keys,
          volume?.control,
          outputsOf(one).map((row) => row.label(one)),
        ];
        assert.ok(!`${shown}`.includes(SECRET), `${shown}`);
        if (keepsCeiling) assert.ok(one.volumeMax <= 40);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        assert.ok(!error.message.includes(SECRET), error.message);
      }
    }),
    { numRuns: 3000 },
  );
});

it("a password's file may have a byte-order mark and blank lines at its end", async () => {
  for (const text of ["\ufeffa b \r\n", "a b \n\n", "a b \r\n \r\n"]) {
    const settings = settingsOf({ mqttUrl: "mqtt://me@h", mqttPasswordFile: tempFile(text) });
    assert.equal((await loginOf(settings)).password, "a b ");
  }
});

it("the advice for a misspelt maximum volume keeps it a maximum volume", () => {
  assert.match(read("RENC_VOL_MAX=60").said, /did you mean RENC_VOLUME_MAX\?/);
});

it("a URL that lacks its @ is refused, and is not cut at a # in its password", () => {
  const lines = ["VOLUME=mpd://hunter2#x.radio", "MPD=mpd://hunter2#", "MQTT_URL=mqtt://me:12#34"];
  for (const line of lines) {
    assert.throws(() => read(`RENC_${line}`), /^InputError: \w+ in F, line 1, must be /, line);
  }
  assert.equal(read("RENC_MPD=mpd://radio # a#b").mpd.at.hostname, "radio");
  assert.equal(read("RENC_MPD=mpd://a #b@radio # c").mpd.password, "a #b");
  assert.equal(read("RENC_STEP=2 # ask me@home").step, 2);
});
