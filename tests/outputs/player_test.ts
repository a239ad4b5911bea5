// The player, and its recipes, against Debian's mpd on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { warningsOn } from "../../src/outputs/routes.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { toVcd } from "../../tools/vcd.ts";
import { knob, liveKnob, settingsOf, tempFile } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { makeCard, needsCard } from "./card.ts";
import { CLICK, DOWN, needsMpd, PASSWORD, playerAt, pressed, startMpd, UP } from "./mpd.ts";

const RECIPES = readRecipes();

it("a wrong entry is refused", () => {
  const numbers = ["C=forward:0", "C=next:2", "C=play:0", "C=play:-1", "C=play:", "C=pause:1"];
  for (const player of ["C=skip", "X=next", "C=next,c=stop", "next", ...numbers]) {
    assert.throws(() => settingsOf({ player }), /must be LETTER=ACTION/, player);
  }
});

it("a letter that can never come gets a warning with the setting to add", async () => {
  const lacks = (values) =>
    warningsOn(settingsOf(values)).map((text) => text.replace(/, which.*; set| \(.*\)/g, ""))
      .join();
  assert.equal(lacks({ keys: "K=ENTER,R=A,C=B" }), "--keys has K --button-events to press,click");
  assert.equal(lacks({ player: "r=next" }), "--player has r --pressed-turns to apart");
  assert.equal(
    lacks({ volume: "mpd", muteOn: "H" }),
    "--mute-on has H --button-events to press,hold",
  );
  assert.equal(
    lacks({ player: "C=stop", swGpioPin: "none" }),
    "--player has C --sw-gpio-pin to a pin",
  );
  assert.equal(lacks({ keys: "H=A,l=B", buttonEvents: "repeat", pressedTurns: "apart" }), "");
  const flags = ["--send", "--listener-address", "none", "--player", "D=stop", "--mpd", tempFile()];
  assert.match(
    (await knob(["replay", tempFile(toVcd(sketch(UP), "")), ...flags])).stderr,
    /--player has D, which/,
  );
});

it(
  "the recipe for a whole player: each gesture does its own thing, and nothing else",
  needsMpd,
  async () => {
    const port = freeTcpPort();
    await using mpd = await startMpd(port, 50, { tracks: 20 });
    await using daemon = await liveKnob([], {
      ...RECIPES["A whole music player"],
      ...playerAt(port),
    });
    const rows = [
      [UP + UP, /playing\] #1\/[^]*volume: 54%/],
      [pressed(UP.repeat(15)), /playing\] #16\/[^]*volume: 54%/],
      [pressed(UP.repeat(9) + DOWN), /playing\] #19\//],
      // The knob slips by a detent as it is pressed.
      [`100s 5${UP} 100S`, /paused\] +#19\/[^]*volume: 54%/],
      [`100${DOWN}`, /paused[^]*volume: 52%/],
      [CLICK, /playing\] #19\//],
    ];
    for (const [gesture, state] of rows) {
      await daemon.play(gesture);
      await mpd.shows(state);
    }
    await mpd.mpc("clear");
    await daemon.play(CLICK + pressed(UP) + CLICK);
    await daemon.printed(/empty/);
    assert.match(daemon.stderr, /^.*MPD at .*: its queue is empty\n$/);
  },
);

it(
  "the recipe for a station dial, through a socket, also when MPD has stopped",
  needsMpd,
  async () => {
    const [port, socket] = [freeTcpPort(), tempFile()];
    await using mpd = await startMpd(port, 50, {
      tracks: 9,
      more: `bind_to_address "${socket}"\n`,
    });
    const env = {
      ...RECIPES["A station dial as a second knob"],
      RENC_MPD: `mpd://${PASSWORD}@${socket}`,
    };
    await using dial = await liveKnob(["--knob", "station"], env);
    await using loudness = await liveKnob(["--knob", "loudness"], env);
    await dial.play(UP.repeat(3));
    await loudness.play(DOWN);
    await mpd.shows(/#4\/[^]*volume: 48%/);
    await mpd.mpc("stop");
    await dial.play(DOWN);
    await mpd.shows(/playing\] #3\//);
    assert.equal(dial.stderr + loudness.stderr, "");
  },
);

it("the recipe for seeking stays within the track", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 50, { tracks: 2 });
  await mpd.mpc("seek", "30");
  await mpd.mpc("pause");
  await using daemon = await liveKnob([], {
    ...RECIPES["Seeking with the button down"],
    ...playerAt(port),
  });
  for (
    const [turns, time] of [[UP.repeat(4), "1:1[0-2]"], [UP.repeat(9), "1:59"], [
      DOWN.repeat(20),
      "0:00",
    ]]
  ) {
    await daemon.play(pressed(turns));
    await mpd.shows(new RegExp(`paused\\] +#1/2 +${time}/[^]*volume: 50%`));
  }
});

it("a letter of the player's neither mutes nor moves a card, and --mute-on names another", {
  skip: needsMpd.skip || needsCard.skip,
}, async () => {
  const [port, card] = [freeTcpPort(), makeCard([{ name: "PCM", isOn: true }])];
  await using mpd = await startMpd(port, 50, { tracks: 3 });
  const flags =
    "--listener-address none --volume alsa --player C=toggle,R=next --button-events press,hold --hold-ms 200"
      .split(" ");
  const played = (gesture, ...more) =>
    knob(["replay", tempFile(toVcd(sketch(gesture), "")), "--send", ...flags, ...more], {
      ...card.env,
      ...playerAt(port),
    });
  await played(`${UP} ${DOWN} ${CLICK}`);
  await mpd.shows(/paused\] +#2/);
  await card.shows("PCM", 49);
  await played("s 400S", "--mute-on", "H");
  await card.shows("PCM", "49 off");
});
