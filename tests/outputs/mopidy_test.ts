// The main cases of the player and of the volume, against Debian's Mopidy on loopback.
import assert from "node:assert/strict";
import { it } from "node:test";
import { readRecipes } from "../../tools/recipes.ts";
import { eventually, liveKnob } from "../support.ts";
import { freeTcpPort } from "./broker.ts";
import { needsMopidy, startMopidy } from "./mopidy.ts";
import { CLICK, DOWN, playerAt, pressed, UP } from "./mpd.ts";
import { startStations } from "./stations.ts";

const RECIPES = readRecipes();

it("on Mopidy a knob changes tracks, pauses, seeks and moves the volume", needsMopidy, async () => {
  const port = freeTcpPort();
  await using mopidy = await startMopidy(port);
  await mopidy.mpc("add", ...Array(5).fill(mopidy.track));
  await mopidy.mpc("play");
  await mopidy.shows(/playing\] #1\//);
  const knobFor = (recipe) => liveKnob([], { ...RECIPES[recipe], ...playerAt(port) });
  await using player = await knobFor("A whole music player");
  await using seeker = await knobFor("Seeking with the button down");

  await player.play(pressed(UP.repeat(3)));
  await mopidy.shows(/playing\] #4\//);
  await player.play(CLICK);
  await mopidy.shows(/paused\] +#4\//);
  await seeker.play(pressed(UP.repeat(20)));
  // Mopidy lands a few milliseconds before the 1:59 that it is asked for.
  await mopidy.shows(/paused\] +#4\/5 +1:5[89]\//);

  // Mopidy's ALSA mixer rounds down, so from 49 a request for 51 changes nothing.
  await mopidy.mpc("volume", "50");
  await mopidy.shows(/volume: 49%/);
  await player.play(`${UP} 200${UP} 200${UP}`);
  await mopidy.shows(/volume: 5[3-5]%/);
  await player.play(UP.repeat(30));
  await mopidy.shows(/volume: (7[7-9]|80)%/);
  await player.play(DOWN.repeat(45));
  await mopidy.shows(/volume: +0%/);
  assert.equal(player.stderr + seeker.stderr, "");
});

it("on Mopidy a quick turn loses no detent, and goes back in any mode", needsMopidy, async () => {
  const port = freeTcpPort();
  await using mopidy = await startMopidy(port);
  await mopidy.mpc("add", ...Array(30).fill(mopidy.track));
  await mopidy.mpc("play");
  await mopidy.shows(/playing\] #1\//);
  await using dial = await liveKnob([], { ...RECIPES["A station dial"], ...playerAt(port) });
  await dial.play(`15${UP} `.repeat(20));
  await mopidy.shows(/playing\] #21\//);

  await mopidy.mpc("random", "on");
  await dial.play(UP.repeat(2));
  await dial.play(DOWN.repeat(2));
  await dial.printed(/value 20[^]*value 22[^]*value 20/);
  await mopidy.shows(/playing\] #21\/30 +0:0[1-9]/);

  await mopidy.mpc("random", "off");
  await mopidy.mpc("consume", "on");
  await dial.play(DOWN.repeat(2));
  await mopidy.shows(/playing\] #19\/28/);
  assert.equal(dial.stderr, "");
});

it("on Mopidy the dial gets past a dead station, and a press stops", needsMopidy, async () => {
  const port = freeTcpPort();
  // Mopidy buffers five seconds before it plays.
  using stations = await startStations({ burstSeconds: 15 });
  await using mopidy = await startMopidy(port);
  await mopidy.mpc("add", ...["a", "b", "dead", "c"].map(stations.urlOf));
  await mopidy.mpc("play", "4");
  await mopidy.shows(/playing\] #4\//);
  await using dial = await liveKnob([], { ...RECIPES["A station dial"], ...playerAt(port) });

  await dial.play(DOWN);
  await dial.printed(/station 3/);
  await dial.play(DOWN);
  await mopidy.shows(/playing\] #2\//);
  await dial.play(CLICK);
  await eventually(stations.onAir, "");
  await dial.play(CLICK);
  await mopidy.shows(/playing\] #2\//);
  assert.match(dial.stderr, /^.*: station 3 in the queue does not play\n$/);
});
