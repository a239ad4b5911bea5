// Settings files with a password and a ceiling of 40, and with typos in them.
import { fc } from "../support.ts";

export const SECRET = "hunter2";
const CEILING = "RENC_VOLUME_MAX=40";

const LINES = [
  CEILING,
  `RENC_MQTT_PASSWORD=${SECRET}==`,
  `RENC_MQTT_URL=mqtt://me:${SECRET}@127.0.0.1:9`,
  `RENC_MPD='mpd://${SECRET}@127.0.0.1:9'`,
  "RENC_VOLUME=alsa:none:PCM",
  'RENC_MQTT_TOPIC="home/knob"',
  "RENC_STATE_FILE=/var/lib/x",
  "RENC_PLAYER=C=toggle",
  "RENC_EXEC='echo hi'",
  "RENC_STEP=2",
  "# the knob's own",
  "OTHER=1",
];

/** Each gives a line, with its end. */
const TYPOS = [
  (line) => `${line}\\\n`,
  (line) => `${line} `,
  (line) => line,
  (line) => `${line.replace("=", '="')}\n`,
  (line) => `${line.replace("=", "='")}\n`,
  (line) => `${line.replace(/['"]$/, "")}\n`,
  (line) => `${line.replace("=", ":")}\n`,
  (line) => `${line.replace("=", " ")}\n`,
  (line) => `${line.replace("=", "")}\n`,
  (line) => `${line.replace("RENC_", "")}\n`,
  (line) => `${line.replace("RENC_", "RNEC-")}\n`,
  (line) => `${line.replace(/\w+:\/\//, "")}\n`,
  (line) => `${line.replace(/^\w+/, (name) => name.toLowerCase())}\n`,
  (line) => `Environment=${line}\n`,
  (line) => `export ${line} # note\r\n`,
];

// No two typos are in lines that follow each other. A backslash and then a misspelt name make one
// valid line, which keeps its meaning.
const evenLine = fc.nat(LINES.length / 2 - 1).map((half) => 2 * half);
const typos = fc.array(fc.tuple(evenLine, fc.constantFrom(...TYPOS)), {
  maxLength: 3,
});

/** `keepsCeiling` is false if the ceiling has become a part of a comment. */
export const damagedFile = fc.tuple(fc.shuffledSubarray(LINES, { minLength: LINES.length }), typos)
  .map(([lines, typos]) => {
    const text = lines.map((line, i) => new Map(typos).get(i)?.(line) ?? `${line}\n`).join("");
    return { text, keepsCeiling: !/#.*VOLUME_MAX/i.test(text) };
  });
