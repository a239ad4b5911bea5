// The rules for reading a settings file. new_setting_test.ts and size_test.ts have the slower ones.
import assert from "node:assert/strict";
import { it } from "node:test";
import { doubtsIn } from "../../src/settings/doubts.ts";
import { knownVariables } from "../../src/settings/knobs.ts";
import { fileAt } from "../../src/settings/load.ts";
import { variableOf } from "../../src/settings/options.ts";
import { SETTINGS } from "../../src/settings/table.ts";
import { fc } from "../support.ts";
import { read, validFile } from "./files.ts";

it("a valid line keeps its meaning, whatever words are in it", async () => {
  await fc.assert(fc.property(validFile, ({ text, values }) => {
    assert.deepEqual(fileAt("F", text).values, values);
    // A maximum with no volume would get a warning.
    const { said, volumeMax, exec, mqttTopic, mqttPassword, stateFile } = read(text, {
      RENC_VOLUME: "mpd",
    });
    assert.deepEqual([said, volumeMax], ["", Number(values.RENC_VOLUME_MAX ?? 100)]);
    assert.deepEqual([exec, mqttTopic, mqttPassword, stateFile], [
      values.RENC_EXEC,
      values.RENC_MQTT_TOPIC,
      values.RENC_MQTT_PASSWORD,
      values.RENC_STATE_FILE,
    ]);
  }));
});

/** VOLUME_MAX with one letter added, missing, wrong or swapped, or with none. */
const nearMiss = fc.tuple(fc.constantFrom(0, 1, 2, 3, 4, 7, 8), fc.nat(4)).map(([at, kind]) => {
  const [a, b] = "VOLUME_MAX".slice(at);
  return "VOLUME_MAX".slice(0, at) + [a + b, `${a}Q${b}`, b, `Q${b}`, b + a][kind] +
    "VOLUME_MAX".slice(at + 2);
});
/** Each puts `NAME=VALUE` into a damaged line. */
const DAMAGES = [
  (name, value) => `RENC_${name}: ${value}`,
  (name, value) => `--${name.toLowerCase().replace("_", "-")} ${value}`,
  (name, value) => `${name}=${value}`,
  (name, value) => `renc_${name}=${value}`,
  (name, value) => `Environment="RENC_${name}=${value}"`,
  (name, value) => `RENC_STPE=2 RENC_${name}=${value}`,
  (name, value) => `OTHER=99 RENC_${name}=${value} # note`,
  (name, value) => `OTHER='1 ${name}=${value}`,
];

it("a damaged line limits the volume if, and only if, it mentions the maximum", async () => {
  const other = fc.constantFrom("VOLUME_FLOOR", "VOLUME_MIN", "MAX", "EXEC_TIMEOUT_MS").map((
    name,
  ) => [name, false]);
  const name = fc.oneof(nearMiss.map((name) => [name, true]), other);
  await fc.assert(
    fc.property(
      name,
      fc.nat(100),
      fc.constantFrom(...DAMAGES),
      ([name, isMaximum], percent, damage) => {
        const line = damage(name, percent);
        const { volumeMax, said } = read(`RENC_STEP=2\n${line}\nRENC_ACCEL=3\n`);
        assert.equal(volumeMax, isMaximum ? percent : 100, line);
        if (line !== `VOLUME_MIN=${percent}`) assert.match(said, /^F, line 2, .*$/, line);
      },
    ),
    { numRuns: 200 },
  );
});

it("the maximum is the number after its name, for the knob that is named or else for all", () => {
  const files = {
    "RENC_VOLUME_MAX=80\nMAX_VOLTAGE=3.3": [80, 80],
    "RENC_VOLUME_MAX=30\nRENC_VOLUME_MAXX=40": [30, 30],
    "RENC_VOLUME_MAXIMUM=40 RENC_STEP=2": [40, 40],
    "RENC_VOLUMEMAX=40": [40, 40],
    "RENC_VOL_MAX=40": [40, 40],
    "RENC_VOLUME__MAX=40": [40, 40],
    "RENC_VOLUMES_MAXX=40": [40, 40],
    "RENC_EXEC='a\nVOLUME_MAX=3\nb' # note": [100, 100],
    "RENCVOLUME_MXA=40": [40, 40],
    "RENC_VOLUME_MAXX=101": [0, 0],
    "RENC_B2_VOLUME_MXA=40": [100, 40],
    "RENC_STPE=1 renc_b2_volume_max=40 RENC_A_VOLUME_MAX=50": [50, 40],
    [`OTHER=${"x".repeat(200)} RENC_B2_VOLUME_MAX=40`]: [100, 40],
    "RENC_C_VOLUME_MAX=40": [40, 40],
    "RENC_EXEC='echo' RENC_VOLUME_MAX=40": [40, 40],
    "RENC_EXEC=echo RENC_VOLUME_MAX=40": [100, 100],
    "RENC_EXEC=env \\\nRENC_VOLUME_MAX=40 other": [100, 100],
    "RENC_EXEC=echo volume_max # 40": [100, 100],
    "RENC_VOLUME_MAX=\n40": [100, 100],
    "RENC_CEILING=40": [100, 100],
    "RENC_VOLUME_MIXER=3": [100, 100],
    "VOLUME_MAX=40\nRENC_EXEC='echo ${VOLUME_MAX}'": [100, 100],
    "VOLUME_MAX=40\nOTHER=$VOLUME_MAX": [40, 40],
  };
  for (const [text, maximums] of Object.entries(files)) {
    assert.deepEqual(
      read(`RENC_KNOBS=a,b2\n${text}`).all.map((one) => one.volumeMax),
      maximums,
      text,
    );
  }
  const named = read("RENC_KNOBS=volume,b\nRENC_VOLUME_MAXX=40");
  assert.deepEqual(named.all.map((one) => one.volumeMax), [40, 40]);
  assert.equal(read("RENC_VOLUME_MAXX=40", {}, { "--volume-max": "90" }).volumeMax, 90);
});

it("no message repeats the text of a bad line or a bad variable", async () => {
  const secret = fc.stringMatching(/^Zq[a-z\d]{4,9}$/);
  const name = fc.constantFrom(
    ...Object.keys(SETTINGS).map((key) => variableOf(key)),
    "RENC_X",
    "X",
  );
  const shape = fc.constantFrom(
    ...[
      "N=S",
      "N=2 MPD_HOST=S@h",
      "N=2 RENC_MQTT_PASSWORD=S",
      "N:S==",
      "NS==",
      "N S",
      "N='S",
      "N=S # x",
      "S",
    ],
  );
  await fc.assert(
    fc.property(name, secret, shape, fc.boolean(), (name, secret, shape, isInFile) => {
      const line = shape.replace(
        /^N|(?<![A-Z])S(?![A-Z])|(?<=^N)S/g,
        (c) => c === "N" ? name : secret,
      );
      const [variable, ...value] = line.split("=");
      let said;
      try {
        said = (isInFile ? read(`#\n${line}`) : read("", { [variable]: value.join("=") })).said;
      } catch (error) {
        said = error.message;
        if (isInFile) assert.match(said, new RegExp(`^${name} in F, line 2, must be `));
      }
      assert.ok(!said.includes(secret), said);
    }),
    { numRuns: 300 },
  );
});

it("each warning says where the problem is, what it is, and what to do", () => {
  const quotes = "put the whole value in single quotes";
  const warnings = {
    "RENC_QQQ=2\n\nzzz": "F, line 1, is not a setting and is ignored; see --help\n" +
      "F, line 3, is not NAME=value and is ignored; see --help",
    "zzz\nRENC_ACCELL=2": "F, line 1, is not NAME=value and is ignored; see --help\n" +
      "F, line 2, is not a setting and is ignored; did you mean RENC_ACCEL? see --help",
    "set -x RENC_ACCEL: a long, long value":
      "F, line 1, is not NAME=value and is ignored; did you mean RENC_ACCEL? see --help",
    "X='a": "F, line 1, has a quote that is not closed; add one at the end of the value",
    "RENC_CHIP=a\\\nRENC_STEP=2":
      "RENC_CHIP in F, line 1, has a stray backslash or quote, so only this line was read",
    "X=1 RENC_VOLUME_MAX=40":
      "F, line 1, has a second setting in its value; put each setting on its own line. " +
      "It seems meant as a maximum volume, so to be safe the knob will not raise the volume above 40%",
    "RENC_CHIP=a # b":
      `RENC_CHIP in F, line 1, has a # as part of its value; move the comment to its own line, or ${quotes}`,
    "RENC_CHIP='a'  b":
      `RENC_CHIP in F, line 1, has text after its closing quote, and the space before that text is dropped; ${quotes}`,
    "RENC_CHIP=a\\b": `RENC_CHIP in F, line 1, loses a backslash; ${quotes}`,
    'RENC_CHIP=a" ':
      `RENC_CHIP in F, line 1, has a quote as part of its value; if that is intended, ${quotes}`,
    "LOG_ENABLED=10": "LOG_ENABLED in F, line 1, leaves the log off; did you mean LOG_ENABLED=1?",
    "LOG_ENABLED=OFF\nRENC_CHIP= a b\nRENC_CHIP='a'b c\nRENC_CHIP=a'b\nRENC_CHIP=a\\ b": "",
    'RENC_EXEC=echo "a"\nMY_RENC_X=a # b\nRENC_EXEC=$STEP$ACCEL\nSTEP=1\nACCEL=1': "",
  };
  for (const [text, said] of Object.entries(warnings)) assert.equal(read(text).said, said, text);
});

it("an unknown variable is named, unless its name may hold a password", () => {
  const said = (env) => read("", env).said;
  assert.match(
    said({ RENC_ACCELL: "2" }),
    /^RENC_ACCELL is not a setting .*did you mean RENC_ACCEL\?/,
  );
  assert.match(said({ renc_accel: "2" }), /^renc_accel is not a setting/);
  assert.match(said({ "RENC_MQTT_PASSWORD:x": "" }), /^a RENC_ variable is not a setting/);
  assert.match(
    said({ LOG_ENABLED: "' 1'" }),
    /^LOG_ENABLED must be exactly 1.* so the log is off$/,
  );
  for (const LOG_ENABLED of ["1", "0"]) {
    assert.equal(said({ LOG_ENABLED, "RENC_STEP ": "1", MY_RENC_X: "'1'", STEP: "1" }), "");
  }
});

it("only a line that is not read at all counts as ignored", () => {
  const file = fileAt("F", "RENC_STPE=1\nX='a\nzzz\nEnvironment=A=1");
  const ignored = doubtsIn(file, {}, knownVariables([])).map(({ ignored }) => ignored?.line);
  assert.deepEqual(ignored, [1, undefined, 3, 4]);
});

it("a knob's variable wins over a shared one that is spelt the same, with a warning", () => {
  const { all: [button, other], said } = read("RENC_KNOBS=button,b\nRENC_BUTTON_DEBOUNCE_MS=7");
  assert.deepEqual([button.debounceMs, button.buttonDebounceMs, other.buttonDebounceMs], [
    7,
    undefined,
    undefined,
  ]);
  assert.match(
    said,
    /line 2, sets --debounce-ms for the knob named button; .* RENC_BUTTON_BUTTON_DEBOUNCE_MS$/,
  );
  assert.equal(read("RENC_KNOBS=button,volume").said, "");
  const [long, short] = read("RENC_KNOBS=x_volume,x\nRENC_X_VOLUME_MAX=500").all;
  assert.deepEqual([long.max, short.volumeMax], [500, 100]);
});

it("no name of a knob stops a file, even a name that is the start of a setting", async () => {
  const starts = Object.keys(SETTINGS).flatMap((key) => {
    const words = variableOf(key).toLowerCase().split("_").slice(1);
    return words.map((_, i) => words.slice(0, i + 1).join("_"));
  });
  const names = fc.uniqueArray(fc.constantFrom(...starts), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.property(names, (names) => {
      const lines = names.map((name, i) => `${variableOf("max", name)}=${500 + i}`);
      const { all } = read([`RENC_KNOBS=${names}`, ...lines].join("\n"));
      assert.deepEqual(all.map(({ max }) => max), names.map((_, i) => 500 + i));
    }),
    { numRuns: 30 },
  );
});

it("the volume's floor may equal its maximum, but not exceed it", () => {
  assert.equal(read("RENC_VOLUME_FLOOR=40\nRENC_VOLUME_MAX=40").volumeFloor, 40);
  assert.throws(() => read("RENC_VOLUME_FLOOR=41\nRENC_VOLUME_MAX=40"), /must not be above/);
  assert.equal(read("RENC_VOLUME_FLOOR=40\nRENC_VOLUME_MAX: loud").volumeMax, 0);
});
