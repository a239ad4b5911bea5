import assert from "node:assert/strict";
import { it } from "node:test";
import { describeRoutes, warningsOn } from "../../src/outputs/routes.ts";
import { requireApart } from "../../src/settings/clashes.ts";
import { chooseKnob, readKnobs } from "../../src/settings/knobs.ts";
import { fileAt } from "../../src/settings/load.ts";
import { listenersOf, mpdOf, SETTINGS } from "../../src/settings/table.ts";
import { fc } from "../support.ts";
import { validFile } from "./files.ts";

/** The knobs and buttons of a file, whose lines are given without RENC_ and between spaces. */
function panelOf(lines, flags = []) {
  const warnings = [];
  const file = fileAt("F", lines.replace(/(\S+) ?/g, "RENC_$1\n"));
  const all = readKnobs(new Map(flags), {}, file, (text) => warnings.push(text));
  requireApart(all);
  return Object.assign(all, { warnings: [...warnings, ...all.flatMap(warningsOn)] });
}

const NEXT = "BUTTONS=next NEXT_SW_GPIO_PIN=5 NEXT_PLAYER=C=next";

it("a button is a pin and an action", () => {
  const panel = panelOf(`LISTENER_ADDRESS=none VOLUME=mpd VOLUME_MAX=80 ${NEXT}`);
  assert.deepEqual(panel.map((one) => [one.name, describeRoutes(one)]), [
    ["", "Turn: the volume. Press: play or pause."],
    ["next", "Press: next."],
  ]);
  assert.deepEqual(panel.warnings, []);
  assert.deepEqual([undefined, "NEXT"].map((name) => chooseKnob(panel, name).name), ["", "next"]);
  assert.throws(() => chooseKnob(panel, "back"), /RENC_BUTTONS have next$/);
});

it("it inherits where things are, from lines and flags, and nothing that a knob does", () => {
  const [, button] = panelOf(
    "CHIP=3 VOLUME=mpd://pw@radio:7 VOLUME_MAX=60 MQTT_URL=mqtt://broker MQTT_TOPIC=t EXEC=x " +
      `BUTTON_EVENTS=click BIAS=pull-down STATE_FILE=s CONTROL_PORT=9 MUTE_ON=H ${NEXT}`,
    [["--keys", "C=A"], ["--sw-gpio-pin", "4"], ["--libgpiod", "lib"]],
  );
  assert.deepEqual([button.chip, button.libgpiod, button.mqttUrl.host], ["3", "lib", "broker"]);
  assert.deepEqual(mpdOf(button.mpd), { at: { hostname: "radio", port: 7 }, password: "pw" });
  assert.equal(button.volumeMax, 60);
  const [, alone] = panelOf(NEXT);
  for (const [key, { isPlace }] of Object.entries(SETTINGS)) {
    if (!isPlace) assert.deepEqual(button[key], alone[key], key);
  }
});

it("its own address of MPD wins over the shared one", () => {
  for (const own of ["NEXT_MPD=mpd://own", "NEXT_VOLUME=mpd://own"]) {
    const [, { mpd, volume }] = panelOf(`VOLUME=mpd://shared ${own} ${NEXT}`);
    assert.equal(mpdOf(mpd, volume).at.hostname, "own");
  }
});

it("adding a button, whatever its name, leaves the knob as it was", async () => {
  const name = fc.constantFrom("next", "volume", "button", "mqtt", "player", "exec");
  await fc.assert(fc.property(validFile, name, ({ text }, name) => {
    const read = (env) => readKnobs(new Map(), env, fileAt("F", text))[0];
    const env = { RENC_BUTTONS: name, [`RENC_${name.toUpperCase()}_SW_GPIO_PIN`]: "0" };
    assert.deepEqual({ ...read(env), buttons: undefined }, read({}));
  }));
});

it("it shares a listener only if the listener can tell it from the knob", () => {
  const portsOf = (lines) => listenersOf(panelOf(lines).at(-1)).map(({ port }) => port);
  assert.deepEqual(portsOf(NEXT), []);
  assert.deepEqual(portsOf(`KNOBS=a A_LISTENER_ADDRESS=none ${NEXT}`), []);
  assert.deepEqual(portsOf(`PACKET_FORMAT=json ${NEXT}`), [8001]);
  assert.deepEqual(portsOf(`NEXT_LISTENER_PORT=8002 ${NEXT}`), [8002]);
  assert.throws(() => panelOf(`NEXT_LISTENER_PORT=8001 ${NEXT}`), /same listener.*FORMAT=json/);
  assert.match(panelOf("BUTTONS=a A_SW_GPIO_PIN=5").warnings.join(), /button does nothing.*=json/);
});

it("with buttons, the knob may have no pins", () => {
  const none = "CLK_GPIO_PIN=none DT_GPIO_PIN=none SW_GPIO_PIN=none";
  const panel = panelOf(`${none} ${NEXT}`);
  assert.deepEqual([panel.length, chooseKnob(panel).name], [1, "next"]);
  assert.equal(listenersOf(panel[0]).length, 1);
  assert.throws(() => panelOf(none), /nothing to read/);
});

it("a wrong button is refused by name", () => {
  for (
    const [lines, error] of [
      ["BUTTONS=next", /the button next has no pin; set RENC_NEXT_SW_GPIO_PIN/],
      ["BUTTONS=a A_SW_GPIO_PIN=22", /the knob and the button a have the same pin, GPIO 22/],
      ["BUTTONS=a,b A_SW_GPIO_PIN=5 B_SW_GPIO_PIN=5", /the button a and the button b have/],
      [`${NEXT} NEXT_CLK_GPIO_PIN=6`, /the button next cannot have a CLK pin/],
      [`${NEXT} KNOBS=Next`, /same name/],
      [`BUTTONS=${[..."abcdefghijklmnopq"]}`, /limit is 16/],
    ]
  ) assert.throws(() => panelOf(lines), error);
});

it("a warning's remedy suits a button", () => {
  const warningsOf = (lines) => panelOf(`BUTTONS=a A_SW_GPIO_PIN=5 ${lines}`).warnings.join();
  assert.match(warningsOf("A_PLAYER=R=next"), /never sends; a button cannot turn, so use C$/);
  assert.match(warningsOf("A_VOLUME=alsa A_MUTE_ON=none"), /does nothing/);
  assert.equal(warningsOf("A_VOLUME=alsa"), "");
  assert.match(warningsOf("A_EXEC=x JAZZ_PLAYER=C=next"), /RENC_KNOBS or RENC_BUTTONS/);
  assert.match(warningsOf("A_EXEC=x A_PLAYR=C=next"), /did you mean RENC_A_PLAYER/);
});
