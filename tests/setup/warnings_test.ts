// A file that `setup` writes starts with no warning, or `setup` has said that warning.
import assert from "node:assert/strict";
import { it } from "node:test";
import { describeRoutes, warningsOn } from "../../src/outputs/routes.ts";
import { CHOICES } from "../../src/setup/choices.ts";
import { read } from "../settings/files.ts";
import { fc } from "../support.ts";
import { ANSWERS, changed } from "./person.ts";

function warningsIn(text) {
  const { said, all } = read(text);
  return [...said ? said.split("\n") : [], ...all.flatMap(warningsOn)];
}

const choose = (text, several, flags = {}, name) =>
  changed(text, flags, { name, answers: { several, ...ANSWERS } });

const FIRST_PIN = { main: 4, b: 10, volume: 23 };
function pinsOf(name, shape) {
  const pin = (i, isThere) => isThere ? `${FIRST_PIN[name] + i}` : "none";
  return {
    clkGpioPin: pin(0, shape !== "no encoder"),
    dtGpioPin: pin(1, shape !== "no encoder"),
    swGpioPin: pin(2, shape !== "no button"),
    listenerPort: `${FIRST_PIN[name]}`,
  };
}

const words = fc.subarray(CHOICES.map(({ word }) => word), { maxLength: 3 })
  .filter((all) => !all.includes("dial") || !(all.includes("volume") || all.includes("player")));
const runOf = (flags) =>
  fc.record({
    name: fc.constantFrom("main", "main", "b", "volume"),
    shape: fc.constantFrom("whole", "no button", "no encoder"),
    // With no words it is --yes.
    words: fc.option(words, { freq: 4 }),
    volume: fc.constantFrom("mpd", "alsa"),
    keys: fc.constantFrom("", "K=ENTER,r=A", "H=POWER"),
    flags: fc.subarray(flags, { maxLength: 2 }),
  });

/** Calls `check` after each run. */
async function eachRun(text, runs, check) {
  for (const { name, shape, words, volume, keys, flags } of runs) {
    const answers = words &&
      { several: `${words}` || "none", "Which volume": volume, "Keys for": keys, ...ANSWERS };
    const before = read(text).all;
    const options = { name: name === "main" && !before[0].name ? undefined : name, answers };
    const given = { ...pinsOf(name, shape), ...Object.fromEntries(flags) };
    const draft = await changed(text, given, options);
    // No run here gives a higher ceiling, so none may rise while its knob has a volume.
    for (const [i, old] of before.entries()) {
      const now = draft.knobs[i];
      if (old.volume && now.volume) assert.ok(now.volumeMax <= old.volumeMax, draft.text);
    }
    assert.ok(draft.screen.includes(describeRoutes(draft.knob)));
    check(draft);
    text = draft.text;
  }
}

const START = "RENC_EDGES_PER_DETENT=4\n";
const SOUND_FILES = [
  "",
  "RENC_VOLUME=alsa\nRENC_VOLUME_MAX=40\n",
  "RENC_VOLUME=mpd://pw@h\nRENC_MUTE_ON=H\nRENC_BUTTON_EVENTS=hold\n",
  "RENC_KEYS=R=VOLUMEUP,L=VOLUMEDOWN,C=MUTE\n",
  "RENC_PLAYER=C=toggle,D=stop\nRENC_BUTTON_EVENTS=press,double\n",
  "RENC_VOLUME=mpd\nRENC_VOLUME_MAX=60\nRENC_BUTTONS=n\nRENC_N_SW_GPIO_PIN=16\nRENC_N_PLAYER=C=next\n",
];
const SOUND_FLAGS = [["volume", "alsa"], ["volume", "none"], ["exec", "true"], ["step", "3"], [
  "player",
  "none",
], ["keys", "none"]];

it("whatever is chosen, for any pins and after any earlier run, the file gives no warning", async () => {
  const runs = fc.array(runOf(SOUND_FLAGS), { minLength: 1, maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...SOUND_FILES),
      runs,
      (text, runs) =>
        eachRun(START + text, runs, ({ text, screen }) => {
          assert.deepEqual(warningsIn(text), [], text);
          assert.doesNotMatch(screen, /daemon will say/);
        }),
    ),
    { numRuns: 30 },
  );
});

it("a warning that the user's own flags or lines cause is said by setup", async () => {
  const lines = fc.subarray([
    "RENC_VOLUME_MAX=40",
    "RENC_MAX=9",
    "RENC_STPE=2",
    "RENC_MUTE_ON=K",
    "RENC_PLAYER=C=toggle,K=toggle",
    "RENC_KEYS=D=A",
    "RENC_BUTTONS=n\nRENC_N_SW_GPIO_PIN=16",
  ]);
  const flags = [
    ...SOUND_FLAGS,
    ["keys", "C=MUTE,r=A"],
    ["player", "K=next"],
    ["buttonEvents", "release"],
    ["muteOn", "H"],
    ["volumeMax", "30"],
  ];
  await fc.assert(
    fc.asyncProperty(
      lines,
      runOf(flags),
      (lines, run) =>
        eachRun(`${START}${lines.join("\n")}\n`, [run], ({ text, screen }) => {
          // The line numbers on the screen are those of the file before the change.
          const plain = (words) => words.replace(/ in F, line \d+,?|line \d+/g, "");
          for (const one of warningsIn(text)) assert.ok(plain(screen).includes(plain(one)), one);
        }),
    ),
    { numRuns: 30 },
  );
});

it("a knob with no button gets no key for a press, and setup says what it left out", async () => {
  const fresh = await choose("", "keys", { swGpioPin: "none" });
  const later = await changed((await choose("", "keys")).text, { swGpioPin: "none" });
  for (const { knob, screen } of [fresh, later]) {
    assert.deepEqual(knob.keys, ["R=VOLUMEUP", "L=VOLUMEDOWN"]);
    assert.match(screen, /no button to send C, so the key MUTE is left out/);
  }
  const flagged = await changed("", { swGpioPin: "none", keys: "C=MUTE" });
  assert.deepEqual(flagged.knob.keys, ["C=MUTE"]);
  assert.match(flagged.screen, /Warning: .*--keys has C, which the knob never sends/);
});

it("a ceiling is commented out with its volume, and comes back with the next volume", async () => {
  for (const knobs of ["", "RENC_KNOBS=a\n"]) {
    const line = `export RENC_${knobs && "A_"}VOLUME_MAX="40" # the baby\n`;
    const keys = await choose(`${knobs}RENC_VOLUME=alsa\n${line}`, "keys");
    assert.ok(keys.text.includes(`#${line}`));
    assert.match(keys.screen, /VOLUME_MAX limits nothing now/);
    const again = [
      await choose(keys.text, "volume"),
      await choose(keys.text, "player"),
      await changed(keys.text, { volume: "alsa" }),
      await changed(keys.text, { volume: "alsa", swGpioPin: "5" }, { button: "mute" }),
      await changed(keys.text, { volume: "alsa", volumeMax: "70" }),
    ];
    assert.deepEqual(again.map(({ knob }) => knob.volumeMax), [40, 40, 40, knobs ? 100 : 40, 70]);
  }
  // A knob that has its volume keeps its ceiling, whatever the comments say.
  const text = "RENC_VOLUME=alsa\n#RENC_VOLUME_MAX=40\n";
  assert.equal((await changed(text, { volume: "mpd" })).knob.volumeMax, 100);
});

it("a new knob does not inherit another knob's command", async () => {
  const answers = { several: "command", "The command": "mine" };
  const draft = await changed("RENC_EXEC=theirs\n", pinsOf("b"), { name: "b", answers });
  assert.deepEqual(draft.knobs.map(({ exec }) => exec), ["theirs", "mine"]);
  // Enter would take the other knob's command, if that were offered.
  assert.doesNotMatch(draft.screen, /The command.*unchanged/);
});
