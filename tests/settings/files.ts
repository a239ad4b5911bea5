// Generates valid settings files, whose words look as much like our settings as they can.
import { lineOf } from "../../src/settings/file.ts";
import { readKnobs } from "../../src/settings/knobs.ts";
import { fileAt } from "../../src/settings/load.ts";
import { fc } from "../support.ts";

/** The first knob of a file named F. `all` has every knob, and `said` has the warnings. */
export function read(text, env = {}, flags = {}) {
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const all = readKnobs(new Map(Object.entries(flags)), env, fileAt("F", text), warn);
  return { ...all[0], all, said: warnings.join("\n") };
}

const WORDS = "volume_max VOLUME_MAX=3 MAX_VOLUME=7 PASSWORD=x MQTT_URL=mqtt://a:b@c 40 é $X % a;b"
  .split(" ");
const textOf = (words, separators) =>
  fc.array(fc.tuple(fc.constantFrom(...separators), fc.constantFrom(...words)), { maxLength: 4 })
    .map((parts) => `x${parts.flat().join("")}`);
const oneLine = textOf(WORDS, [" ", "/"]);
const anyText = textOf([...WORDS, "it's", '"q"', "#", "a\\b"], [" ", "\n", ""]);
const command = textOf([...WORDS, "it's", "RENC_VOLUME_MAX=5", "RENC_STEP=2"], [
  " ",
  "\n",
  " \\\n",
])
  // A whole line that sets the maximum could have been swallowed by a stray quote, unless a line of
  // script follows. ceiling_test.ts has that case.
  .map((text) => /\nRENC_VOLUME_MAX=5( %)?\n/.test(text) ? `${text} x\nfi` : text);
const numberFrom = (min, max) => fc.integer({ min, max }).map(String);

const OTHER_PROGRAMS =
  "MAX_VOLTAGE MAX_VOLUME MPD_VOLUME_MAX VOLUME_LIMIT MPD_HOST RENCODER_OPTS DB_PASSWORD STEM";
const VALUES = {
  RENC_VOLUME_MAX: numberFrom(0, 100),
  RENC_STEP: numberFrom(1, 50),
  RENC_VOLUME: fc.constantFrom("mpd", "alsa:a:Volume Max", "mpd://VOLUME_MAX=3@h:1"),
  RENC_KEYS: fc.constant("R=VOLUMEUP, L=VOLUMEDOWN"),
  RENC_STATE_FILE: oneLine,
  RENC_MQTT_TOPIC: oneLine,
  RENC_MQTT_USERNAME: oneLine,
  RENC_MQTT_PASSWORD: anyText,
  RENC_EXEC: command,
  ...Object.fromEntries(OTHER_PROGRAMS.split(" ").map((name) => [name, anyText])),
};

/** The ways to write one value. */
const STYLES = [
  lineOf,
  (name, value) => `${name}='${value.replaceAll("'", `'"'"'`)}'`,
  (name, value) => `export ${lineOf(name, value)}`,
  (name, value) => `  ${name} = "${value.replace(/["\\`$]/g, "\\$&")}" `,
  (name, value) => `# RENC_VOLUME_MAX=1, it's said\n${lineOf(name, value)}`,
  (name, value) => /["'#\\\n]/.test(value) ? lineOf(name, value) : `${name}=${value}`,
];

/** The text of a file, and the values that it was made from. */
export const validFile = fc.shuffledSubarray(Object.entries(VALUES))
  .chain((rows) =>
    fc.tuple(
      ...rows.map(([name, value]) =>
        fc.tuple(fc.constant(name), value, fc.constantFrom(...STYLES))
      ),
    )
  )
  .map((lines) => ({
    text: lines.map(([name, value, style]) => `${style(name, value)}\n`).join(""),
    values: Object.fromEntries(lines),
  }));
