import assert from "node:assert/strict";
import { it } from "node:test";
import { describeRoutes, routesOf, warningsOn } from "../../src/outputs/routes.ts";
import { mpdOf } from "../../src/settings/table.ts";
import { fc, settingsOf } from "../support.ts";

const knobWith = (values) => settingsOf({ listenerAddress: "none", ...values });
const table = (values) =>
  routesOf(knobWith(values)).map(({ letters, row }) => `${letters}:${row.name}`).join(" ");

it("the volume has the turns, and the press or click unless the player has them", () => {
  assert.equal(table({ volume: "alsa" }), "R:volume L:volume C:volume");
  assert.equal(
    table({ volume: "alsa", buttonEvents: "press,click" }),
    "R:volume L:volume K:volume",
  );
  assert.equal(table({ volume: "alsa", muteOn: "none" }), "R:volume L:volume");
  assert.equal(table({ volume: "alsa", player: "R=next,C=stop" }), "L:volume R:player C:player");
});

it("on MPD the volume's press goes to the player of the volume's own server", () => {
  const [, , press, next] = routesOf(knobWith({
    volume: "mpd://one",
    mpd: "mpd://two",
    player: "H=next",
  }));
  const hostOf = ({ settings }) => mpdOf(settings.mpd, settings.volume).at.hostname;
  assert.deepEqual([press.row.name, press.action], ["player", { does: "toggle" }]);
  assert.deepEqual([press, next].map(hostOf), ["one", "two"]);
});

it("a click toggles once, or there is a warning", async () => {
  const letter = fc.constantFrom(..."CKDH");
  const settings = fc.record({
    volume: fc.constantFrom("mpd", "alsa"),
    muteOn: letter,
    player: fc.uniqueArray(letter, { minLength: 1 }).map((all) => all.map((l) => `${l}=toggle`)),
    buttonEvents: fc.subarray(["press", "click", "double", "hold"], { minLength: 1 }),
  }, { requiredKeys: ["buttonEvents"] });
  await fc.assert(
    fc.property(settings, (values) => {
      const sent = values.buttonEvents.map((event) => ({ press: "C", click: "K" }[event]));
      const toggles = routesOf(knobWith(values))
        .filter(({ letters, action }) => action && sent.includes(letters));
      assert.equal(/twice/.test(warningsOn(knobWith(values)).join()), toggles.length > 1);
      // The user who names only one letter gets only one toggle.
      if (toggles.length > 1) assert.ok(toggles.every(({ namedIn }) => namedIn));
    }),
    { numRuns: 400 },
  );
});

it("a press that plays and a release that stops are left as they are", () => {
  const values = { volume: "mpd", player: "U=toggle", buttonEvents: "press,release" };
  assert.equal(table(values), "R:volume L:volume C:player U:player");
  assert.deepEqual(warningsOn(knobWith(values)), []);
});

it("the words tell of each gesture that the knob can make, and of no other", () => {
  for (
    const [values, words] of [
      [{ volume: "mpd", buttonEvents: "click" }, "Turn: the volume. Click: play or pause."],
      [{ volume: "alsa", swGpioPin: "none" }, "Turn: the volume."],
      [
        { player: "R=next,L=back:9,C=play:4", keys: "C=ENTER,K=A" },
        "Turn right: next. Turn left: 9 s back. Press: the key ENTER and play entry 4.",
      ],
      [
        { keys: "r=A,l=A,U=B", pressedTurns: "apart", buttonEvents: "release", exec: "secret" },
        "Release: the key B. Press and turn: the key A. Every event: the command.",
      ],
      [
        { listenerAddress: "app", mqttUrl: "mqtt://b" },
        "Every event: a packet and an MQTT message.",
      ],
      [{}, "Nothing: no event goes to an output."],
    ]
  ) assert.equal(describeRoutes(knobWith(values)), words);
});
