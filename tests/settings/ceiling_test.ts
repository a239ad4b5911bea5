// Nothing but the user's own setting lifts the maximum volume.
import assert from "node:assert/strict";
import { it } from "node:test";
import { knobsFor } from "../../src/cli/config.ts";
import { InputError } from "../../src/errors.ts";
import { fc, tempFile } from "../support.ts";
import { read } from "./files.ts";

const anyOf = (...choices) => fc.constantFrom(...choices);
/** A maximum of 40, in the spellings that the reader accepts. */
const ceilingLine = fc.tuple(
  anyOf("", "  ", "\t", "\ufeff", "export ", " export\t"),
  anyOf("RENC_VOLUME_MAX", "RENC_A_VOLUME_MAX"),
  anyOf("=", " = ", "= ", "\t=", "=\\\n"),
  anyOf("40", "40%", "40 %", "+40", "'40'", '"40"', '"40 "', `'"40"'`, "4\\\n0", "'4'0"),
  anyOf("", " ", "\t", " # at night", "#x", " # the kids'", ' # 5"'),
).map((parts) => parts.join(""))
  // After a backslash, a quote is part of the value.
  .filter((line) => !/\\\n.*['"]./.test(line));
const COMMANDS = [
  "RENC_EXEC=true turned ",
  "RENC_A_EXEC=true",
  "RENC_EXEC='echo \"a\"'",
  'RENC_EXEC="one\ntwo"',
  "RENC_EXEC=env \\\n  RENC_STEP=2 true",
  "RENC_EXEC=echo \\\n  one",
];
const OTHERS = [
  "",
  "# the neighbours'",
  '# a screen of 7"',
  "# it's mine",
  "RENC_STEP=2",
  "RENC_CHIP='a b'",
  "RENC_MQTT_PASSWORD=' #a'",
  'OTHER="a\nb\'\nc"',
  "OTHER_EXEC=a'",
];

it("with one stray backslash or quote on another line, the ceiling holds or nothing starts", async () => {
  const file = fc.tuple(anyOf(...COMMANDS), fc.subarray(OTHERS, { maxLength: 2 }), ceilingLine)
    .chain(([command, others, ceiling]) => {
      const lines = [command, ...others, "RENC_KNOBS=a\nRENC_VOLUME=mpd", ceiling];
      return fc.tuple(fc.shuffledSubarray(lines, { minLength: lines.length }), anyOf(ceiling));
    });
  await fc.assert(
    fc.property(file, anyOf("\n", "\n", "\r"), ([lines, ceiling], newline) => {
      assert.equal(read(lines.join(newline)).volumeMax, 40);
      for (const [i, line] of lines.entries()) {
        const places = line === ceiling ? [] : [0, line.indexOf("=") + 1, line.length - 1, 99];
        for (const [at, stray] of places.flatMap((at) => [..."\\'\""].map((one) => [at, one]))) {
          const text = lines.with(i, line.slice(0, at) + stray + line.slice(at)).join(newline);
          try {
            assert.ok(read(text).volumeMax <= 40, text);
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        }
      }
    }),
    { numRuns: 60 },
  );
});

it("a backslash after a command swallows no setting, however that is spaced", () => {
  for (
    const line of ["RENC_STEP=2 ", "  RENC_STEP=2", "RENC_STEP = 2", "export  RENC_STEP=2 # a"]
  ) {
    const { exec, step, said } = read(`RENC_EXEC=true \\\n${line}\n`);
    assert.deepEqual([exec, step], ["true \\", 2], line);
    assert.match(said, /line 1, has a stray backslash/);
  }
});

it("a whole line inside a command that sets the maximum counts, unless a script goes on below it", () => {
  const { exec, volumeMax, said } = read("RENC_EXEC='a\nRENC_VOLUME_MAX=40\n# kids'");
  assert.deepEqual([exec, volumeMax], ["a\nRENC_VOLUME_MAX=40\n# kids", 40]);
  assert.match(said, /^RENC_EXEC in F, line 1, runs on into a line .* above 40%$/);
  const script = read("RENC_EXEC='cat >f <<END\nRENC_VOLUME_MAX=40\nEND'");
  assert.deepEqual([script.volumeMax, script.said], [100, ""]);
});

const NAMES = ["RENC_VOLUME_MAX", "RENC_A_VOLUME_MAX", "RENC_B_VOLUME_MAX"];
const path = tempFile();
function ceilingsWith(lines, env) {
  const text = Object.entries(lines).map((line) => `${line.join("=")}\n`).join("");
  Deno.writeTextFileSync(path, `RENC_KNOBS=a,b\nRENC_VOLUME=mpd\n${text}`);
  return knobsFor({}, new Map([["--config", path]]), env).map(({ volumeMax }) => volumeMax);
}

it("a line that repeats a variable, or a variable that repeats a line, changes nothing", async () => {
  const settings = fc.dictionary(anyOf(...NAMES), anyOf("30", "60", "90"));
  await fc.assert(fc.property(settings, settings, (lines, env) => {
    // A shared variable overrides a knob's own line. A copy of either is then no mere repeat.
    const [shared, ...own] = NAMES;
    const isOverridden = (name) => lines[name] && !env[name];
    fc.pre(!(env[shared] && env[shared] !== lines[shared] && own.some(isOverridden)));
    const expected = ceilingsWith(lines, env);
    for (const [name, value] of Object.entries({ ...lines, ...env })) {
      const repeat = { [name]: value };
      assert.deepEqual(ceilingsWith({ ...lines, ...repeat }, { ...env, ...repeat }), expected);
    }
  }));
  const own = { RENC_A_VOLUME_MAX: "30" };
  assert.deepEqual(ceilingsWith(own, { ...own, RENC_VOLUME_MAX: "90" }), [30, 90]);
});

it("a mistake that is both a line and a variable gets one warning", () => {
  assert.match(read("RENC_STPE=2", { RENC_STPE: "2" }).said, /^F, line 1, .*$/);
});

it("a ceiling that limits nothing gets a warning, and no other does", () => {
  const two = "RENC_KNOBS=a,b\nRENC_B_KEYS=R=VOLUMEUP\n";
  const files = {
    "RENC_EXEC=true\nRENC_VOLUME_MAX=40":
      /^--volume-max \(.* line 2\) limits nothing.*RENC_VOLUME\b.*$/,
    [`${two}RENC_VOLUME_MAX=40`]: /^--volume-max \(RENC_VOLUME_MAX in F, line 3\) limits nothing/,
    [`${two}RENC_A_VOLUME=mpd\nRENC_B_VOLUME_MAX=40`]: /^.*RENC_B_VOLUME_MAX .*RENC_B_VOLUME\b.*$/,
    [`${two}RENC_A_VOLUME=mpd\nRENC_VOLUME_MAX=40`]: /^$/,
    [`${two}RENC_VOLUME=mpd\nRENC_B_VOLUME=none\nRENC_VOLUME_MAX=40`]: /^$/,
    "RENC_VOLUME=alsa\nRENC_VOLUME_MAX=40": /^$/,
    "RENC_EXEC=true\nRENC_VOLUME_MAX=100": /^$/,
  };
  for (const [text, said] of Object.entries(files)) assert.match(read(text).said, said, text);
  assert.match(read("", {}, { "--volume-max": "40" }).said, /limits nothing/);
  assert.equal(read(`${two}RENC_A_VOLUME=mpd`, {}, { "--volume-max": "40" }).said, "");
});
