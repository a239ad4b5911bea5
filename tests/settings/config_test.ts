import assert from "node:assert/strict";
import { it } from "node:test";
import { COMMANDS } from "../../src/cli/commands.ts";
import { knobsFor } from "../../src/cli/config.ts";
import { lineOf, parseSettings, withSetting } from "../../src/settings/file.ts";
import { CORPUS, fc, knob, tempFile } from "../support.ts";

const valuesIn = (text) =>
  Object.fromEntries(parseSettings(text).assignments.map(({ name, value }) => [name, value]));
const withSettings = (text, changes) =>
  [...changes].reduce((text, [name, value]) => withSetting(text, name, value), text);
const knobs = (command, packageFile, flags = {}, env = {}) =>
  knobsFor(COMMANDS[command], new Map(Object.entries(flags)), env, tempFile(packageFile));
const configured = (text, flags, env) =>
  knobs("run", "", { "--config": tempFile(text), ...flags }, env);

it("a file is read as people save it", () => {
  const text = `\ufeffA=1\r\n  B = "two words" \r\nexport C='$x'\r\n#D=4\r\n; E=5\r\nwords\r\nA=6`;
  assert.deepEqual(valuesIn(text), { A: "6", B: "two words", C: "$x" });
  assert.deepEqual(parseSettings(text).assignments.map(({ line }) => line), [1, 2, 3, 7]);
  assert.deepEqual(parseSettings(text).strays.map(({ line }) => line), [6]);
});

it("any value that is written is read back, and changes no other", async () => {
  const value = fc.string({ unit: fc.constantFrom(..."ab \"'\\$`#=\né") });
  await fc.assert(
    fc.property(value, value, value, (a, b, other) => {
      const text = `# note\n${lineOf("A", other)}\n#B=\n${lineOf("C", other)}\n${lineOf("D", a)}`;
      const changes = new Map([["A", a], ["B", b], ["D", undefined], ["E", a]]);
      assert.deepEqual(valuesIn(withSettings(text, changes)), { A: a, B: b, C: other, E: a });
    }),
    { numRuns: 1000 },
  );
});

it("a change keeps comments, other lines and the line ends", () => {
  const changes = new Map([["A", "2"], ["B", "x y"], ["C", undefined], ["E", "5"]]);
  assert.equal(
    withSettings("\ufeffA = 1\r\n# mine\r\n#B=\r\nC=3\r\nD = 4", changes),
    "\ufeffA=2\r\n# mine\r\n#B=\r\nB='x y'\r\n#C=3\r\nD = 4\r\nE=5\r\n",
  );
});

it("a flag wins, then a variable, then the file", () => {
  const text = "RENC_KNOBS=a\nRENC_STEP=1\nRENC_A_ACCEL=1\nRENC_MAX=1\nRENC_A_MAX=7\nLOG_ENABLED=1";
  const [a] = configured(text, { "--step": "3" }, {
    RENC_STEP: "2",
    RENC_ACCEL: "2",
    RENC_MAX: "",
  });
  assert.deepEqual([a.step, a.accel, a.max, a.logEnabled], [3, 2, 7, true]);
});

it("a bad value is named with its file and line, also when systemd has passed it on", () => {
  for (const env of [{}, { RENC_STEP: "x" }]) {
    assert.throws(
      () => configured("#\nRENC_STEP=x", {}, env),
      /RENC_STEP in \/\S+, line 2, must be a whole number/,
    );
  }
  assert.throws(() => configured("RENC_MIN=5\nRENC_MAX=1"), /line 1\) is 5.*line 2\) is 1/);
  assert.throws(() => configured(new Uint8Array([255, 254, 65, 0])), /not UTF-8/);
  assert.throws(() => configured("", { "--config": tempFile() }), /cannot read.*No such file/);
  assert.throws(() => configured("", { "--config": "/dev/zero" }), /limit|all-access|allow-all/);
  assert.equal(knobs("run", "", {}, { RENC_CONFIG: `-${tempFile()}` })[0].step, 1);
});

it("only some commands read the package's file unasked", () => {
  const readers = Object.keys(COMMANDS).filter((name) => knobs(name, "RENC_STEP=5")[0].step === 5);
  assert.deepEqual(readers, ["record", "doctor", "get", "set"]);
  assert.equal(knobs("doctor", "RENC_STEP=5", { "--config": "none" })[0].step, 1);
  const two = "RENC_KNOBS=a,b\nRENC_B_CONTROL_PORT=9";
  assert.equal(knobs("get", two, { "--knob": "b" })[1].controlPort, 9);
});

it("a command line that is whole works, whatever the package's file holds", () => {
  const files = [
    "RENC_KNOBS=a,b",
    "RENC_MIN=5\nRENC_MAX=1",
    "RENC_CONTROL_PORT=x",
    "RENC_DT_GPIO_PIN=5",
    "\0",
    undefined,
  ];
  for (const text of [...files, "RENC_CONTROL_ADDRESS=127.0.0.9"]) {
    const [one, ...others] = knobs("get", text, { "--control-port": "8100" });
    assert.deepEqual([one.controlAddress, one.controlPort, others], ["127.0.0.1", 8100, []]);
  }
  for (const text of files) {
    assert.deepEqual(knobs("doctor", text, { "--clk-gpio-pin": "5" }).map((one) => one.dtGpioPin), [
      27,
    ]);
  }
  assert.equal(knobs("doctor", "RENC_STEP=x\nRENC_DT_GPIO_PIN=6")[0].dtGpioPin, 6);
});

it("none turns a shared setting off for one knob", () => {
  const shared = {
    MAX: 9,
    EXEC: "x",
    STEP: 4,
    KEYS: "R=A",
    STATE_FILE: "f",
    INVERT: 1,
    VOLUME: "mpd",
  };
  const lines = Object.entries(shared).map(([name, value]) =>
    `RENC_${name}=${value}\nRENC_B_${name}=none`
  );
  const [a, b] = configured(`RENC_KNOBS=a,b\n${lines.join("\n")}`);
  assert.deepEqual([a.max, a.exec], [9, "x"]);
  assert.deepEqual(b, { ...configured("")[0], knobs: ["a", "b"], name: "b" });
});

it("elsewhere none is off too, unless it could be meant as it stands", () => {
  const [one] = configured("RENC_MAX=9\nRENC_EXEC=none\nRENC_MQTT_PASSWORD=none", {
    "--max": "none",
  });
  assert.deepEqual([one.max, one.exec, one.mqttPassword], [undefined, undefined, "none"]);
  assert.throws(() => configured("RENC_BIAS=none"), /must be one of/);
});

it("replay takes --config, and warns of a line that it ignores", async () => {
  const file = tempFile("RENC_STEP=7\nRENC_STPE=1\nRENC_MAX 3");
  const { stdout, stderr } = await knob(["replay", `${CORPUS}rocking.vcd`, "--config", file]);
  assert.match(stdout, /R value 7/);
  assert.match(stderr, /\S+, line 2, is not a setting[^]*line 3, is not NAME=value/);
});

it("doctor warns of a pin that a sound card or a bus has", async () => {
  const { stderr } = await knob(["doctor", `${CORPUS}rocking.vcd`, "--sw-gpio-pin", "18"]);
  assert.deepEqual(stderr.match(/GPIO \d+.*?;/g), [
    "GPIO 18 (SW) for the I2S bus of a sound card;",
  ]);
});

it("for a knob named volume, RENC_VOLUME_MAX is still its highest position", () => {
  const text = "RENC_KNOBS=volume,b\nRENC_VOLUME_MAX=500\nRENC_VOLUME_VOLUME_MAX=80";
  assert.deepEqual(configured(text).map((one) => [one.max, one.volumeMax]), [[500, 80], [
    undefined,
    100,
  ]]);
});

it("of two lines with one name, the one that counts is changed, and both are turned off", () => {
  assert.equal(withSettings("A=1\nA=2\n", new Map([["A", "3"]])), "A=1\nA=3\n");
  assert.equal(withSettings("A=1\nA=2\n", new Map([["A", undefined]])), "#A=1\n#A=2\n");
});

it("the file's other variables reach a command, Deno and the loader", async () => {
  const file = tempFile(
    `RENC_LISTENER_ADDRESS=none\nexport GREETING='a b'\nMINE=file\nPATH=/usr/bin:/bin:/x
    LD_BIND_NOW=1\nRENC_EXEC='echo "$GREETING $MINE $PATH $(tr "\\0" "\\n" </proc/$PPID/environ | grep ^LD_BIND_NOW) é"'`,
  );
  const { stdout, stderr } = await knob([
    "replay",
    `${CORPUS}rocking.vcd`,
    "--send",
    "--config",
    file,
  ], { MINE: "variable" });
  assert.match(stdout, /^a b variable \/usr\/bin:\/bin:\/x LD_BIND_NOW=1 é$/m, stderr);
});
