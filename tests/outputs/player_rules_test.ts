// The player's pure rules, one case at a time. dial_test.ts has the properties of the whole dial.
import assert from "node:assert/strict";
import { it } from "node:test";
import { afterStop } from "../../src/outputs/mpd.ts";
import { NEW_DIAL, observe, placeOf, refused, tune } from "../../src/outputs/player/dial.ts";
import { decide, describe, entryOf, stillWanted } from "../../src/outputs/player/rules.ts";
import { PLAYER_ACTIONS } from "../../src/settings/letters.ts";

/** MPD's status while it plays this position of five. An entry's id is `e` and its position. */
const on = (position, more) => ({
  state: "play",
  playlistlength: "5",
  song: `${position}`,
  songid: `e${position}`,
  nextsong: `${position + 1}`,
  nextsongid: `e${position + 1}`,
  ...more,
});
const NO_ENTRY = { state: "stop", song: undefined, songid: undefined, nextsong: undefined };
const SOUND = { audio: "48000:24:1" };
const MOPIDY = { xfade: "0" };
const LIVE = { duration: undefined };
const entryAt = (position, isStream = true) => ({ id: `e${position}`, position, isStream });

const requestsOf = (text, at = 0) =>
  text.split(" ").map((name) => (
    { ...PLAYER_ACTIONS.read(`C=${name}`).get("C"), madeAt: at, arrivedAt: at }
  ));

/** The decision while the middle track plays. `queue` has `f` for a file, and `s` for a stream. */
function decided(actions, status, queue = "fffff", now = 1000, dial = NEW_DIAL) {
  const playing = on(2, { elapsed: "10", duration: "60", ...status });
  const deciding = decide(dial, playing, requestsOf(actions), now);
  let step = deciding.next();
  while (!step.done) {
    assert.ok(queue[step.value], `there is no entry ${step.value}`);
    step = deciding.next(entryAt(step.value, queue[step.value] === "s"));
  }
  return step.value;
}

it("each action does what a listener expects, in each state", () => {
  const rows = [
    ["toggle", {}, "pause 1"],
    ["toggle", { state: "pause" }, "play"],
    ["toggle", NO_ENTRY, "play"],
    ["toggle", { state: "stop", playlistlength: "0" }, "its queue is empty"],
    ["next", { state: "stop", playlistlength: "0" }, "its queue is empty"],
    ["stop", {}, "stop"],
    ["play", {}, undefined],
    ["play", { state: "pause" }, "play"],
    ["play", NO_ENTRY, "play"],
    ["pause", {}, "pause 1"],
    ["pause", LIVE, "stop"],
    ["pause", { state: "pause" }, "pause 1"],
    ["pause", { ...LIVE, state: "stop", playlistlength: "0" }, "stop"],
    ["play:1", {}, "playid e0"],
    ["play:5", NO_ENTRY, "playid e4"],
    ["play:3", {}, undefined],
    ["play:3", { state: "pause" }, "play"],
    ["play:6", {}, "cannot play entry 6, because its queue ends at 5"],
    ["next next next next previous", {}, "playid e3"],
    ["next previous", {}, undefined],
    ["next previous", { state: "stop" }, "playid e2"],
    ["next", on(4), undefined],
    ["next", on(4, { repeat: "1" }), "playid e0"],
    ["previous", on(0, { repeat: "1" }), "playid e4"],
    ["previous", on(0), "playid e0"],
    ["previous", on(0, LIVE), undefined],
    ["previous", { state: "pause" }, "playid e1"],
    ["next", { state: "stop" }, "playid e3"],
    ["next", NO_ENTRY, "playid e0"],
    ["previous", NO_ENTRY, "playid e4"],
    ["previous", { ...NO_ENTRY, error: "Failed to decode" }, "playid e3"],
    ["next", { random: "0", consume: "0" }, "playid e3"],
    ["next", { random: "1" }, "next"],
    ["next", { consume: "1" }, "next"],
    ["next", { consume: "oneshot" }, "next"],
    ["previous", { random: "1" }, "previous"],
    ["next", { random: "1", nextsong: undefined }, undefined],
    ["next", { random: "1", ...NO_ENTRY }, "play"],
    ["forward forward:20 back", {}, "seekcur 30.000"],
    ["forward:999", {}, "seekcur 59.000"],
    ["forward", { elapsed: "59.5" }, undefined],
    ["back:999", {}, "seekcur 0.000"],
    ["back", { state: "stop" }, undefined],
    ["back", LIVE, "what is playing has no length, so it cannot seek"],
    // Mopidy gives the length only in `time`.
    ["forward:999", { ...LIVE, time: "10:60" }, "seekcur 59.000"],
  ];
  for (const [actions, status, expected] of rows) {
    const { command, warning, used } = decided(actions, status);
    const row = `${actions} ${JSON.stringify(status)}`;
    assert.deepEqual([command ?? warning, used], [expected, actions.split(" ").length], row);
  }
});

it("a seek just after another counts from that one's target", () => {
  const { dial } = decided("forward", {}, "fffff", 1000);
  const seekAt = (now) => decided("forward", { elapsed: "0" }, "fffff", now, dial).command;
  assert.deepEqual([seekAt(1299), seekAt(1300)], ["seekcur 20.000", "seekcur 5.000"]);
});

it("only skips or seeks in a row merge, and skips only if the dial chooses the track", () => {
  assert.equal(decided("next previous back next").used, 2);
  assert.equal(decided("back forward next back").used, 2);
  assert.equal(decided("toggle toggle").used, 1);
  assert.equal(decided("next next", { consume: "1" }).used, 1);
});

it("random and consume apply to files, and stations go in queue order", () => {
  const random = { random: "1", nextsong: "0" };
  assert.equal(
    decided("next next", { ...random, ...LIVE }, "ffsfs").command,
    afterStop("playid e4"),
  );
  assert.equal(decided("next next", random, "ssfff").command, afterStop("playid e1"));
  assert.equal(decided("previous", random, "ssfff").command, "previous");
});

it("a station waits for the knob to rest, unless a click follows", () => {
  assert.deepEqual(decided("next", {}, "fffsf", 100), { used: 0, waitMs: 150 });
  assert.equal(decided("next toggle", {}, "fffsf", 100).command, afterStop("playid e3"));
});

it("only a single detent back counts as a step back, and a pause tunes in nothing", () => {
  const isStepBack = (actions) => decided(actions).dial.tuning.isStepBack;
  assert.deepEqual(["previous", "previous previous", "next"].map(isStepBack), [true, false, false]);
  assert.equal(decided("toggle").dial, undefined);
});

it("a click stops a station, and starts a paused one anew", () => {
  const click = (state, time) => decided("toggle", { ...LIVE, state, time }, "sssss").command;
  const anew = afterStop("playid e2");
  assert.deepEqual([click("play", "7:0"), click("pause", "7:0"), click("stop")], [
    "stop",
    anew,
    anew,
  ]);
  assert.deepEqual([click("play", "7:60"), click("pause", "7:60")], ["pause 1", "play"]);
});

it("a station is an entry with no length, whatever its address", () => {
  const rows = [["http://a"], ["tunein:station:s1", "0"], ["http://a", "60"], ["a.au", "60"]];
  const entries = rows.map(([file, Time]) => entryOf({ file, Time, Id: "7", Pos: "3" }));
  assert.deepEqual(entries[0], { id: "7", position: 3, isStream: true });
  assert.deepEqual(entries.map(({ isStream }) => isStream), [true, true, false, false]);
});

it("a click waits 450 ms at most, and a turn 5 s after its last detent", () => {
  const requests = [
    ...requestsOf("next"),
    ...requestsOf("next", 900),
    ...requestsOf("toggle", 999),
  ];
  const left = [1449, 1450, 5900, 5901].map((now) => stillWanted(requests, now).length);
  assert.deepEqual(left, [3, 2, 2, 0]);
  const others = requestsOf("play forward pause stop play:1");
  assert.deepEqual([450, 451, 5000, 5001].map((now) => stillWanted(others, now).length), [
    5,
    3,
    3,
    0,
  ]);
  assert.deepEqual(stillWanted(others, 451), others.slice(2));
});

/** Tunes in position 2 at the time 1000, and then observes each `[ms later, status]`. */
function watched(readings, { from = on(0), isStream = true, isStepBack, dial = NEW_DIAL } = {}) {
  const warnings = [];
  dial = tune(dial, entryAt(2, isStream), from, 1000, isStepBack);
  for (const [ms, status] of readings) {
    const update = observe(dial, status, 1000 + ms);
    dial = update.dial;
    if (update.warning) warnings.push(update.warning);
  }
  return { dial, warnings, summary: `${dial.tuning?.phase ?? "forgotten"} ${warnings.length}` };
}

it("the dial tells a dead station from a change by another client", () => {
  const slow = [300, on(2)];
  const rows = [
    [[[0, on(2, { elapsed: "0.000" })]], "opening 0"],
    [[[0, on(2, SOUND)]], "settled 0"],
    [[[0, on(2, { elapsed: "0.1" })]], "settled 0"],
    [[[0, on(2, { state: "stop" })]], "settled 0"],
    [[[0, on(2, { state: "stop", error: "Failed" })]], "failing 1"],
    [[[0, on(2, { state: "stop", error: "Failed", nextsongid: undefined })]], "settled 1"],
    [[[0, on(2, NO_ENTRY)]], "settled 1"],
    [[[0, on(2, { ...NO_ENTRY, playlistlength: "0" })]], "forgotten 0"],
    [[[0, on(2, { ...SOUND, state: "pause", error: "Failed to open audio output" })]], "settled 1"],
    [[[14_999, on(2)]], "opening 0"],
    [[[15_000, on(2)]], "settled 1"],
    [[[0, on(3)]], "failing 1"],
    [[[0, on(3)], [9, on(4, SOUND)]], "settled 1"],
    [[[0, on(3)], [15_000, on(3)]], "settled 1"],
    [[[0, on(3, { state: "stop" })]], "forgotten 0"],
    [[[0, on(0)]], "forgotten 0"],
    [[[0, on(1, { repeat: "1" })]], "failing 1"],
    [[[0, on(1, { random: "1" })]], "failing 1"],
    // With `consume` on, MPD removes the dead station, and the next one takes its position.
    [[[0, on(2, { songid: "e3" })]], "failing 1"],
    [[[299, on(2)], [400, on(4)]], "failing 1"],
    [[slow, [400, on(4)]], "forgotten 0"],
    [[slow, [400, on(3)]], "failing 1"],
    // Mopidy shows the old entry, stopped, until the new one starts.
    [[[300, on(0, { ...MOPIDY, state: "stop" })]], "opening 0"],
    [[[300, on(0, { ...MOPIDY, state: "stop" })], [400, on(3, MOPIDY)]], "settled 1"],
    [[[0, on(0, { ...MOPIDY, elapsed: "9" })]], "opening 0", { isStream: false }],
    [[[0, on(3, SOUND)]], "forgotten 0", { isStream: false }],
    [[slow, [400, on(4)]], "failing 1", { from: on(4), isStepBack: true }],
    [[slow, [400, on(4)]], "forgotten 0", { from: on(4) }],
  ];
  for (const [readings, expected, options] of rows) {
    assert.equal(watched(readings, options).summary, expected, JSON.stringify([readings, options]));
  }
});

it("a dead station gets another warning only after it has played again", () => {
  const [fails, plays] = [[[0, on(3, SOUND)]], [[0, on(2, SOUND)]]];
  let dial = { ...NEW_DIAL, warned: ["e0"] };
  const stops = [[0, on(2, { state: "stop" })]];
  const counts = [fails, stops, fails, plays, fails].map((readings) => {
    const result = watched(readings, { dial });
    dial = result.dial;
    return result.warnings.length;
  });
  assert.deepEqual([counts, dial.warned], [[1, 0, 0, 0, 1], ["e0", "e2"]]);
  const file = refused(watched([], { isStream: false }).dial);
  assert.equal(observe(file, on(3), 0).warning, "track 3 in the queue does not play");
});

it("a sound card gets another warning only after it has worked again", () => {
  const broken = [0, on(2, { ...SOUND, state: "pause", error: 'Failed to open "DAC" (alsa)' })];
  const count = (elapsed) =>
    watched([broken, [0, on(2, { ...SOUND, elapsed })], broken]).warnings.length;
  assert.deepEqual([count("0.000"), count("0.020")], [1, 2]);
});

it("an entry that Mopidy has just deleted does not count as heard", () => {
  assert.deepEqual(observe(NEW_DIAL, on(2, { ...MOPIDY, song: "None" }), 0).dial.heard, []);
});

it("with consume on, the warning comes before the command that tunes in a station", () => {
  const first = decided("play:1", { consume: "1" }, "sffff");
  assert.deepEqual([first.used, first.command], [0, undefined]);
  assert.match(first.warning, /`consume` is on/);
  const second = decided("play:1", { consume: "1" }, "sffff", 1000, first.dial);
  assert.deepEqual([second.command, second.warning], [afterStop("playid e0"), undefined]);
});

it("the dial keeps its place until the track or the queue changes", () => {
  const { dial } = watched([[0, on(3, SOUND)]]);
  const placeAt = (status) => placeOf(dial, status, 1, 1e9);
  assert.equal(placeAt(on(3)), 2);
  assert.equal(placeAt(on(4)), 4);
  assert.equal(placeAt(on(3, { playlistlength: "6" })), 3);
  assert.equal(placeAt(on(3, { song: "0" })), 0);
  const moved = on(2, { song: "0" });
  assert.equal(placeOf(watched([[0, moved]]).dial, moved, 1, 0), 0);
});

it("a station that hangs up within a minute does not block a turn back", () => {
  const placeAt = (status, by, ms, options) => {
    const { dial } = watched([[0, on(2, SOUND)]], { from: on(3), isStepBack: true, ...options });
    return placeOf(dial, status, by, 1000 + ms);
  };
  assert.equal(placeAt(on(3), -1, 59_999), 2);
  assert.equal(placeAt(on(0, NO_ENTRY), -1, 0), 2);
  assert.equal(placeAt(on(3), -1, 60_000), 3);
  assert.equal(placeAt(on(3), 1, 0), 3);
  assert.equal(placeAt(on(4), -1, 0), 4);
  assert.equal(placeAt(on(3), -1, 0, { isStream: false }), 3);
});

it("a turn onto the entry that MPD skipped to does not interrupt it", () => {
  const turn = (readings, status) =>
    decided("next", on(3, status), "fffff", 1000, watched(readings).dial);
  const skipped = [[0, on(3, SOUND)]];
  const { used, command, dial } = turn(skipped);
  assert.deepEqual([used, command, dial.tuning], [1, undefined, undefined]);
  assert.equal(turn(skipped, { state: "pause" }).command, "playid e3");
  assert.equal(turn(skipped, { elapsed: "0" }).command, "playid e3");
  assert.equal(turn([[0, on(3)]]).command, "playid e3");
});

it("status says what MPD is doing, and never repeats an error that has a URL", () => {
  const rows = [
    [{ state: "play", song: "2", elapsed: "1" }, "playing 3 of 6", /^$/],
    [{ state: "play", song: "2", elapsed: "0" }, "waiting for sound from 3 of 6", /^$/],
    [{ state: "pause", song: "0" }, "paused on 1 of 6", /^$/],
    [{ state: "stop", song: "5" }, "stopped on 6 of 6", /^$/],
    [{ state: "stop", playlistlength: "0" }, "stopped", /queue is empty/],
    [{ state: "stop", error: "http://me:hunter2@radio" }, "stopped", /^MPD could not play[^@]*$/],
    [
      { state: "pause", song: "0", error: 'Failed to open "DAC" (alsa)' },
      "paused on 1 of 6",
      /card/,
    ],
    [{ state: "stop", error: "All audio outputs are disabled" }, "stopped", /card/],
    [{ state: "stop", error: "Failed to decode a; Failed to open a" }, "stopped", /could not play/],
    [{ state: "play", song: "0", elapsed: "1", error: "Not seekable" }, "playing 1 of 6", /^$/],
  ];
  for (const [status, expected, note] of rows) {
    const { doing, notes } = describe({ playlistlength: "6", ...status });
    assert.equal(doing, expected);
    assert.match(notes.join(), note);
  }
});

it("a detent moves on, even if Mopidy's shuffle has the playing track next", () => {
  const shuffled = (nextsong) => decided("next", { ...MOPIDY, random: "1", nextsong }).command;
  assert.deepEqual(["0", "2"].map(shuffled), ["playid e0", "playid e3"]);
});
