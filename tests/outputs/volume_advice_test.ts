// Which control is chosen, and what the user is told about a card or an MPD.
import assert from "node:assert/strict";
import { it } from "node:test";
import { adviceOnCard } from "../../src/outputs/volume/card_advice.ts";
import { mainOf } from "../../src/outputs/volume/controls.ts";
import { adviceOnMpd } from "../../src/outputs/volume/mpd_advice.ts";

it("the main control affects all outputs, or else is switched on, and is never an input", () => {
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

it("a card is called a guess only where it is one, and keys are offered only on a desktop", () => {
  const rows = [
    [{ card: "default", defaultType: "hw", isForService: true }, /^$/],
    [{ card: "DAC", isNamed: true, defaultType: "hw", isForService: true }, /^$/],
    [{ card: "default", defaultType: "pipewire" }, /^$/],
    [{ card: "DAC", defaultType: "hw" }, /is a guess: the default card has no .* alsa:DAC$/],
    [{ card: "DAC", defaultType: "pipewire" }, /is a guess: .* PipeWire/, "keys"],
    [{ card: "DAC", isNamed: true, defaultType: "pulse" }, /is a guess: .* PulseAudio/, "keys"],
    [{ card: "default", defaultType: "pipewire", isForService: true }, /For the service/, "keys"],
  ];
  for (const [choice, note, better] of rows) {
    assert.match(adviceOnCard(choice).notes.join(), note);
    assert.equal(adviceOnCard(choice).better, better);
  }
});

it("the pulse output is blamed for a missing volume only if it is enabled and idle", () => {
  const output = (plugin, enabled) => `outputid: 0\nplugin: ${plugin}\noutputenabled: ${enabled}\n`;
  const cause = (outputs, isPlaying) => adviceOnMpd(outputs, { isPlaying }).noVolume.cause;
  assert.match(cause(output("pulse", 1), false), /until it plays/);
  assert.match(cause(output("pulse", 0) + output("alsa", 1), false), /Some outputs/);
  assert.match(cause(output("pulse", 1), true), /is playing.*mixer_type/);
  assert.deepEqual(adviceOnMpd(output("pulse", 1), { hasVolume: true }), { notes: [] });
});
