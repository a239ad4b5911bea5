// The player, and its recipes, against Debian's mpd on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { orderFor } from "../../src/outputs/player/rules.ts";
import { unsentLetters } from "../../src/outputs/table.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { sleep } from "../../tools/process.ts";
import { readRecipes } from "../../tools/recipes.ts";
import { toVcd } from "../../tools/vcd.ts";
import { fc, knob, liveKnob, settingsOf, tempFile } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { makeCard, needsCard } from "./card.ts";
import { needsMpd, PASSWORD, proxyTo, startMpd } from "./mpd.ts";

const RECIPES = readRecipes();
const UP = "baBA", DOWN = "abAB", CLICK = "100s 80S ";
const pressed = (turns) => `100s 100${turns} 100S `;
const at = (port) => ({ RENC_MPD: `mpd://${PASSWORD}@127.0.0.1:${port}` });

const PLAYING = {
  state: "play",
  playlistlength: "5",
  song: "2",
  nextsong: "3",
  elapsed: "10",
  duration: "60",
};
const actionsOf = (text) =>
  text.split(" ").map((one) => settingsOf({ player: `C=${one}` }).player.get("C"));

it("each action does what a listener expects, in each state", () => {
  const rows = [
    ["toggle", {}, "pause 1"],
    ["toggle", { state: "stop" }, "play"],
    ["toggle", { state: "stop", playlistlength: "0" }, "its queue is empty"],
    ["next", { state: "stop", playlistlength: "0" }, "its queue is empty"],
    ["stop", {}, "stop"],
    ["next next next next previous", {}, "play 3"],
    ["next", { song: "4" }, undefined],
    ["next", { song: "4", repeat: "1" }, "play 0"],
    ["previous", { song: "0" }, "play 0"],
    ["previous", { song: "0", duration: undefined }, undefined],
    ["next", { state: "stop" }, "play 3"],
    ["next", { state: "stop", song: undefined }, "play 0"],
    ["next", { random: "1" }, "next"],
    ["next", { random: "1", nextsong: undefined }, undefined],
    ["forward forward:20 back", {}, "seekcur 30.000"],
    ["forward:999", {}, "seekcur 59.000"],
    ["forward", { elapsed: "59.5" }, undefined],
    ["back:999", {}, "seekcur 0.000"],
    ["back", { state: "stop" }, undefined],
    ["back", { duration: undefined }, "what is playing has no length, so it cannot seek"],
  ];
  for (const [actions, status, expected] of rows) {
    const { command, warning, rest } = orderFor({ ...PLAYING, ...status }, actionsOf(actions));
    assert.deepEqual(
      [command ?? warning, rest],
      [expected, []],
      `${actions} ${JSON.stringify(status)}`,
    );
  }
});

it("only actions of one kind merge, and the rest keep their order", async () => {
  const names = fc.array(fc.constantFrom("next", "previous", "toggle", "back"), { minLength: 1 });
  await fc.assert(fc.property(names, fc.constantFrom("0", "1"), (names, random) => {
    const actions = actionsOf(names.join(" "));
    const { rest } = orderFor({ ...PLAYING, random }, actions);
    const done = actions.slice(0, actions.length - rest.length);
    assert.deepEqual([...done, ...rest], actions);
    assert.equal(new Set(done.map(({ does }) => does)).size, 1);
    if (done[0].does === "toggle" || (done[0].does === "skip" && random === "1")) {
      assert.equal(done.length, 1);
    }
  }));
});

it("a wrong entry is refused", () => {
  for (const player of ["C=skip", "X=next", "C=next,c=stop", "C=forward:0", "C=next:2", "next"]) {
    assert.throws(() => settingsOf({ player }), /must be LETTER=ACTION/, player);
  }
});

it("a letter that can never come gets a warning with the setting to add", async () => {
  const lacks = (values) =>
    unsentLetters(settingsOf(values)).map((text) => text.replace(/, which.*; set| \(.*\)/g, ""))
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
    await using daemon = await liveKnob([], { ...RECIPES["A whole music player"], ...at(port) });
    const rows = [
      [UP + UP, /playing\] #1\/[^]*volume: 54%/],
      [pressed(UP.repeat(15)), /playing\] #16\/[^]*volume: 54%/],
      [pressed(UP.repeat(9) + DOWN), /playing\] #19\//],
      // The knob slips by a detent as it is pressed.
      [`100s 5${UP} 100S`, /paused\] +#19\/[^]*volume: 54%/],
      [`100${DOWN}`, /paused[^]*volume: 52%/],
      [CLICK, /playing\] #19\//],
    ];
    for (const [hand, state] of rows) {
      await daemon.play(hand);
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
    ...at(port),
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
  const played = (hand, ...more) =>
    knob(["replay", tempFile(toVcd(sketch(hand), "")), "--send", ...flags, ...more], {
      ...card.env,
      ...at(port),
    });
  await played(`${UP} ${DOWN} ${CLICK}`);
  await mpd.shows(/paused\] +#2/);
  await card.shows("PCM", 49);
  await played("s 400S", "--mute-on", "H");
  await card.shows("PCM", "49 off");
});

it("nothing is done long after the hand", needsMpd, async () => {
  const port = freeTcpPort();
  await using mpd = await startMpd(port, 50, { tracks: 3 });
  using slow = await proxyTo(port, { onRequest: (text) => /^status/.test(text) && sleep(700) });
  await using daemon = await liveKnob(
    ["--listener-address", "none", "--player", "R=next"],
    at(slow.port),
  );
  await sleep(2000);
  await daemon.play(UP);
  await daemon.printed(/too slowly/);
  await mpd.shows(/#1\//);
});
