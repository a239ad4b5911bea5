// The volume of cards as they come, through the real libasound, and read back with amixer.
import assert from "node:assert/strict";
import { it } from "node:test";
import { mainOf } from "../../src/outputs/volume/controls.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { sleep } from "../../tools/process.ts";
import { toVcd } from "../../tools/vcd.ts";
import { knob, liveKnob, start, tempFile } from "../support.ts";
import { makeCard, needsCard } from "./card.ts";

const UP = "baBA", DOWN = "abAB", PRESS = "30s 30S 30";
const QUIET = { RENC_LISTENER_ADDRESS: "none", RENC_VOLUME: "alsa", RENC_STEP: "2" };
const played = (card, hand, ...flags) =>
  knob(["replay", tempFile(toVcd(sketch(hand), "")), "--send", ...flags], {
    ...QUIET,
    ...card.env,
  });

it("a turn up on a muted card is heard, and a turn down is not", needsCard, async () => {
  const card = makeCard([{ name: "PCM", value: 30, isOn: false }]);
  await played(card, DOWN);
  await card.shows("PCM", "28 off");
  assert.equal((await played(card, UP + UP)).stderr, "");
  await card.shows("PCM", 32);
});

it(
  "with no switch a level is kept, until another program touches the control",
  needsCard,
  async () => {
    const card = makeCard([{ name: "PCM", value: 80 }, { name: "Other" }]);
    await using daemon = await liveKnob([], { ...QUIET, ...card.env });
    async function after(hand, state) {
      await daemon.play(hand);
      await card.shows("PCM", state);
    }
    await after(PRESS, 0);
    await card.amixer("set", "Other", "10");
    await after(DOWN + PRESS, 78);
    await after(PRESS, 0);
    for (const value of ["10", "0"]) await card.amixer("set", "PCM", value);
    await after(PRESS + UP, 2);
  },
);

it(
  "a USB DAC with two controls of one name works, whether its last space is typed or not",
  needsCard,
  async () => {
    const card = makeCard([{ name: "D10 ", isOn: true }, { name: "D10 ", index: 1, isOn: true }]);
    for (const volume of ["alsa", "alsa:default:D10 ", "alsa:default:d10", "alsa:default:D10,1"]) {
      assert.equal((await played(card, UP, "--volume", volume)).stderr, "");
    }
    await card.shows("'D10 ',0", 56);
    await card.shows("'D10 ',1", 52);
  },
);

it("a control device that is no card is found by its name", needsCard, async () => {
  const card = makeCard([{ name: "Speaker A2DP" }], "bluealsa");
  await played(card, UP, "--volume", "alsa:bluealsa");
  await card.shows("Speaker A2DP", 52);
  const { stderr } = await played(card, UP, "--volume", "alsa:bluealsa:PCM");
  assert.match(stderr, /no playback control is PCM; --volume can be alsa:bluealsa:Speaker A2DP\n$/);
});

it(
  "a guess is said once, and a mute does not move the knob to another control",
  needsCard,
  async () => {
    const card = makeCard([{ name: "Headphone", isOn: false }, { name: "Lineout", isOn: true }]);
    const { stderr } = await played(card, `${UP} ${PRESS}0${UP}`);
    assert.match(stderr, /^.*taking the control Lineout; it also has Headphone\..*\n$/);
    await card.shows("Lineout", 54);
    await card.shows("Headphone", "50 off");
  },
);

it("the main control feeds every output, or else is heard, and is never an input's", () => {
  const main = (names) =>
    mainOf(names.split(" ").map((name) => ({ name: name.replace("!", ""), isOn: name[0] !== "!" })))
      ?.name;
  const cards = {
    "Headphone Speaker Playback": "Playback",
    "!Headphone Lineout DAC": "DAC",
    "Speaker PCM !Master": "Master",
    "!Speaker Headphone": "Headphone",
    "!Headphone !Speaker": "Speaker",
    "Mic Headset": "Headset",
    "!D10 D10,1": "D10",
    "Mic Line": undefined,
  };
  for (const [names, expected] of Object.entries(cards)) assert.equal(main(names), expected, names);
});

it("it says so if a control cannot go silent", needsCard, async () => {
  const said = async (shape) => (await played(makeCard([{ name: "PCM", ...shape }]), UP)).stderr;
  assert.match(await said({ lowestDb: -20 }), /PCM cannot go silent.* -20 dB/);
  assert.equal(await said({ lowestDb: -20, isOn: true }) + await said({ lowestDb: -100 }), "");
});

it("the floor and the ceiling hold, and --max is said to be no ceiling", needsCard, async () => {
  const card = makeCard([{ name: "PCM" }]);
  const floored = await played(card, DOWN.repeat(9), "--volume-floor", "45", "--max", "9");
  assert.match(floored.stderr, /--max .* limits the position, and not the volume.*--volume-max/);
  await card.shows("PCM", 45);
  assert.equal((await played(card, UP.repeat(9), "--volume-max", "50", "--max", "9")).stderr, "");
  await card.shows("PCM", 50);
});

it("turns that waited while the daemon was stopped are dropped", needsCard, async () => {
  const card = makeCard([{ name: "PCM" }]);
  const file = tempFile(toVcd(sketch(`${UP} 1500${UP.repeat(9)} 2500${DOWN}`), ""));
  await using replay = start(["replay", file, "--send"], { ...QUIET, ...card.env });
  await card.shows("PCM", 52);
  await replay.signal("SIGSTOP");
  await sleep(2500);
  await replay.signal("SIGCONT");
  await replay.ended();
  await card.shows("PCM", 50);
  assert.match(replay.stderr, /moves were dropped/);
});
