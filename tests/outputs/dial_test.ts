// The dial's properties, over seeded users and stations, on a simulated MPD and clock.
import assert from "node:assert/strict";
import { it } from "node:test";
import { MpdRefusal } from "../../src/outputs/mpd.ts";
import { fc } from "../support.ts";
import { KINDS, simulate } from "./simulated_mpd.ts";

const ALL = Object.keys(KINDS);
const STEADY = ALL.filter((kind) => kind !== "drops");
const isDead = (kind) => KINDS[kind].soundsAt === Infinity;

/** A queue of these kinds, and the position in it of a sound station that is playing. */
function radios(kinds) {
  const side = fc.array(fc.constantFrom(...kinds), { maxLength: 5 });
  return fc.tuple(side, side).map(([left, right]) => [[...left, "sound", ...right], left.length]);
}
/**
 * When a slow failure is directly followed by an instant one, MPD's status looks as if another
 * client had jumped ahead. That case has its own test below.
 */
const CLEAR_RADIOS = radios(STEADY).filter(([kinds]) => !kinds.join().includes("slowdead,dead"));
const GAPS = fc.constantFrom(20, 80, 240, 260, 400, 1000, 3000, 20_000);
const TURNS = fc.array(fc.tuple(GAPS, fc.constantFrom("R", "L")), { minLength: 1, maxLength: 12 });

/** Turns `[gap, event]` into `[time, event]`. */
function timed(gaps) {
  let time = 0;
  return gaps.map(([gap, event]) => [time += gap, event]);
}
const check = (...parts) => fc.assert(fc.asyncProperty(...parts));
const MPDS = fc.record({ blinkMs: fc.constantFrom(0, 4, 30) });
const MOPIDIES = fc.record({ lagMs: fc.constantFrom(5, 60, 400), isTorn: fc.boolean() });
const SERVERS = fc.oneof(MPDS, MOPIDIES);
const placeAfter = (turns, start, { length }) =>
  turns.reduce(
    (at, [, way]) => Math.max(0, Math.min(length - 1, at + (way === "R" ? 1 : -1))),
    start,
  );
/** An event that gives the server time to finish what it has begun. */
const LATER = [20_000, () => {}];
const positions = ({ tuned }) => tuned.map(([, position]) => position);
const queueOf = (text) => text.split(" ");

it("turning either way reaches every station that works", async () => {
  const gaps = fc.array(fc.constantFrom(300, 1000, 3000, 20_000), { minLength: 22, maxLength: 22 });
  const ways = fc.constantFrom("R", "L");
  await check(radios(ALL), gaps, ways, MPDS, async ([kinds, start], gaps, way, traits) => {
    const { visited } = await simulate(kinds, start, timed(gaps.map((gap) => [gap, way])), traits);
    kinds.forEach((kind, position) => {
      const isOnTheWay = way === "R" ? position > start : position < start;
      if (isOnTheWay && !isDead(kind)) assert.ok(visited.has(position), `${position}`);
    });
  });
});

it("the dial follows when another client changes the track", async () => {
  await check(radios(STEADY), TURNS, async ([kinds, start], turns) => {
    const chosen = 1;
    const script = timed([...turns, [70_000, (mpd) => mpd.play(chosen)], [1000, "L"]]);
    const queue = ["sound", "sound", ...Array(12).fill("sound"), ...kinds];
    assert.equal((await simulate(queue, start + 14, script)).position, chosen - 1);
  });
});

it("no detent is lost to a slow or dead station", async () => {
  await check(CLEAR_RADIOS, TURNS, MPDS, async ([kinds, start], turns, traits) => {
    const place = placeAfter(turns, start, kinds);
    const mpd = await simulate(kinds, start, timed(turns), traits);
    assert.equal(isDead(kinds[place]) ? positions(mpd).at(-1) : mpd.position, place);
  });
});

it("a station is tuned in 250 ms after the last detent, and a file at once", async () => {
  await check(radios(ALL), TURNS, async ([kinds, start], turns) => {
    const script = timed(turns);
    for (const [time, position] of (await simulate(kinds, start, script)).tuned) {
      const sinceDetent = time - script.findLast(([at]) => at <= time)[0];
      if (kinds[position] !== "file") assert.equal(sinceDetent, 250);
      // A station that ends during the wait can move the end of the turn onto a file.
      else if (!kinds.includes("drops")) assert.equal(sinceDetent, 0);
    }
  });
});

it("a click stops a station, and the next click fetches the same one again", async () => {
  await check(radios(["sound", "slow", "drops"]), GAPS, GAPS, async ([kinds, start], a, b) => {
    let stopped;
    const note = ({ state, position }) => stopped = { state, position };
    const script = timed([[0, "L"], [a, "C"], [1, note], [b, "C"]]);
    const mpd = await simulate(kinds, start, script);
    assert.equal(stopped.state, "stop");
    assert.deepEqual(mpd.tuned.at(-1), [script.at(-1)[0], stopped.position]);
  });
});

it("each dead station gets one warning, and the player still counts as working", async () => {
  const ways = fc.array(fc.constantFrom("R", "L"), { maxLength: 8 });
  await check(CLEAR_RADIOS, ways, MPDS, async ([kinds, start], ways, traits) => {
    const mpd = await simulate(kinds, start, timed(ways.map((way) => [20_000, way])), traits);
    const dead = new Set(positions(mpd).filter((position) => isDead(kinds[position])));
    const warningFor = (position) => `MPD: station ${position + 1} in the queue does not play`;
    assert.deepEqual(mpd.warnings, [...dead].map(warningFor));
    assert.equal(await mpd.loop.check(), true);
  });
});

it("a station that works gets no warning, however the knob is turned", async () => {
  await check(radios(["sound", "slow", "drops", "file"]), TURNS, async ([kinds, start], turns) => {
    assert.deepEqual((await simulate(kinds, start, timed(turns))).warnings, []);
  });
});

it("on Mopidy no detent is lost, and only a dead station gets a warning", async () => {
  const queues = fc.oneof(radios(["sound", "file"]), radios(["sound", "dead"]));
  await check(queues, TURNS, MOPIDIES, async ([kinds, start], turns, traits) => {
    const place = placeAfter(turns, start, kinds);
    const mpd = await simulate(kinds, start, timed([...turns, LATER]), traits);
    assert.equal(isDead(kinds[place]) ? positions(mpd).at(-1) : mpd.position, place);
    for (const text of mpd.warnings) assert.equal(kinds[text.match(/\d+/) - 1], "dead");
  });
});

it("with random, turning back retraces the tracks that were played", async () => {
  const counts = fc.integer({ min: 1, max: 6 });
  await check(counts, counts, GAPS, SERVERS, async (forth, back, gap, traits) => {
    const turns = [..."R".repeat(forth + back), ..."L".repeat(back)].map((way) => [gap + 200, way]);
    const script = timed([...turns, LATER]);
    const mpd = await simulate(Array(40).fill("file"), 0, script, { ...traits, random: true });
    assert.equal(mpd.position, 3 * forth);
  });
});

it("on Mopidy, with consume or with no earlier track, turning back goes up the queue", async () => {
  const script = timed([[0, "L"], [20, "L"], [20, "L"], LATER]);
  for (const mode of ["consume", "random"]) {
    const mpd = await simulate(Array(9).fill("file"), 5, script, { lagMs: 60, [mode]: true });
    assert.equal(mpd.ids[mpd.position], 102, mode);
  }
});

it("a preset plays its entry, once, and the next detent goes on from it", async () => {
  await check(CLEAR_RADIOS, fc.nat(), TURNS, MPDS, async ([kinds, start], n, turns, traits) => {
    const preset = n % kinds.length;
    const press = [3000, `play:${preset + 1}`];
    const pressed = await simulate(kinds, start, timed([press, press]), traits);
    const count = preset === start ? 0 : kinds[preset].includes("dead") ? 2 : 1;
    assert.deepEqual(positions(pressed), Array(count).fill(preset));

    const place = placeAfter(turns, preset, kinds);
    const mpd = await simulate(kinds, start, timed([press, ...turns]), traits);
    assert.equal(isDead(kinds[place]) ? positions(mpd).at(-1) : mpd.position, place);
  });
});

it("a preset for the station that plays in place of a dead one moves only the dial", async () => {
  const script = timed([[0, "R"], [1000, "play:3"], [1000, "R"]]);
  assert.deepEqual(positions(await simulate(queueOf("sound dead sound sound"), 0, script)), [1, 3]);
});

it("whatever came before, pause and stop end in silence, and play in sound", async () => {
  const names = ["R", "L", "C", "play", "pause", "stop", "play:1"];
  const actions = fc.array(fc.tuple(fc.constantFrom(7, 20, 260, 3000), fc.constantFrom(...names)));
  const last = fc.tuple(fc.constantFrom(7, 257, 3000), fc.constantFrom("pause", "stop", "play"));
  const queues = radios(["sound", "file", "dead"]);
  await check(queues, actions, last, SERVERS, async ([kinds, start], actions, last, traits) => {
    if (last[1] === "play") last = [6000, "play"];
    const mpd = await simulate(
      [...kinds, "sound"],
      start,
      timed([...actions, last, LATER]),
      traits,
    );
    assert.equal(mpd.state === "play", last[1] === "play");
  });
});

it("after an outage, the dial goes on from the last station heard, whoever started it", async () => {
  const [places, events] = [fc.integer({ min: 1, max: 4 }), fc.constantFrom("C", "play", "R", "L")];
  const before = fc.array(fc.tuple(GAPS, fc.constantFrom("R", "L", "C")), { maxLength: 4 });
  await check(before, places, events, SERVERS, async (before, chosen, event, traits) => {
    let tunedBefore;
    const script = timed([
      ...before,
      [20_000, (mpd) => (tunedBefore = mpd.tuned.length, mpd.play(chosen))],
      [70_000, (mpd) => mpd.loseNetwork()],
      [90_000, (mpd) => mpd.kinds.fill("sound")],
      [20_000, (mpd) => assert.deepEqual([mpd.state, mpd.tuned.length], ["stop", tunedBefore])],
      [1, event],
      LATER,
    ]);
    const mpd = await simulate(Array(6).fill("sound"), 0, script, { ...traits, isTorn: false });
    assert.equal(mpd.position, chosen + ({ R: 1, L: -1 }[event] ?? 0));
  });
});

it("a click during an outage does not lose the station, but a new queue does", async () => {
  const outage = [[0, (mpd) => mpd.loseNetwork()], [1000, "C"], [1000, "R"]];
  const reload = (mpd) => mpd.ids = mpd.ids.map((id) => id + 50);
  for (const [change, position] of [[() => {}, 2], [reload, 0]]) {
    const end = [[1000, (mpd) => mpd.kinds.fill("sound")], [1, change], [1, "C"]];
    const mpd = await simulate(Array(6).fill("sound"), 2, timed([...outage, ...end]));
    assert.equal(mpd.position, position);
  }
});

it("a click returns to the station also when MPD has stopped on the last, dead one", async () => {
  const script = [[0, (mpd) => mpd.loseNetwork()], [900, "C"], [
    900,
    (mpd) => mpd.kinds.fill("sound"),
  ], [1, "C"]];
  assert.equal((await simulate(Array(3).fill("sound"), 0, timed(script))).position, 0);
});

it("a dead station holds the dial only until another client starts a station", async () => {
  const script = [[0, "R"], [900, (mpd) => mpd.play(3)], [900, (mpd) => mpd.loseNetwork()], [
    900,
    "R",
  ]];
  const mpd = await simulate(queueOf("sound dead sound sound sound"), 0, timed(script));
  assert.deepEqual(positions(mpd), [1, 4]);
});

it("on Mopidy, detents during an outage add up", async () => {
  const script = timed([[0, (mpd) => mpd.loseNetwork()], [900, "R"], [3000, "R"]]);
  assert.deepEqual(positions(await simulate(Array(4).fill("sound"), 0, script, { lagMs: 5 })), [
    1,
    2,
  ]);
});

it("a detent waits for Mopidy's status also after Mopidy was blocked", async () => {
  const script = [[0, once("ask", /playid/, blockFor(3000))], [0, "R"], [3300, "R"]];
  const { tuned } = await simulate(queueOf("file file file"), 0, script, { lagMs: 400 });
  assert.ok(tuned[1][0] >= 3400);
});

it("after the last file has ended, a click starts the queue again", async () => {
  const script = timed([[0, (mpd) => mpd.goOn()], [900, "C"]]);
  assert.equal((await simulate(queueOf("file file"), 1, script)).position, 0);
});

it("consume gets one warning before it deletes a station, and none among files", async () => {
  await check(radios(["sound", "dead", "file"]), TURNS, SERVERS, async ([kinds], turns, traits) => {
    const warned = [];
    const watch = (mpd) => {
      const leaveFor = mpd.leaveFor.bind(mpd);
      mpd.leaveFor = (
        to,
      ) => (mpd.kind === "file" || warned.push(mpd.warnings.join()), leaveFor(to));
    };
    const script = timed([[0, watch], ...turns]);
    const mpd = await simulate(["file", ...kinds], 0, script, { ...traits, consume: true });
    for (const text of warned) assert.match(text, /`consume` is on/);
    assert.ok(mpd.warnings.filter((text) => /consume/.test(text)).length <= 1);
  });
  const set = (consume) => [1, (mpd) => Object.assign(mpd, { consume }).onChange()];
  const script = timed([set(true), set(true), set(false), set(true)]);
  for (const [kind, count] of [["sound", 2], ["file", 0], ["podcast", 0]]) {
    assert.equal((await simulate([kind], 0, script)).warnings.length, count, kind);
  }
});

it("a podcast pauses and resumes, and a refused seek is no failure", async () => {
  const script = timed([[0, "R"], [900, "forward"], [0, "C"], [900, "C"], [9, "C"], [9, "play:2"]]);
  const mpd = await simulate(queueOf("sound podcast"), 0, script);
  assert.deepEqual([positions(mpd), mpd.state], [[1], "play"]);
  assert.deepEqual(mpd.warnings, ["MPD: what is playing allows no seeking"]);
});

it("a sound card that will not open gets the blame, and the dial still turns", async () => {
  await check(radios(["sound", "slow", "file"]), TURNS, async ([kinds, start], turns) => {
    const script = timed([[0, "C"], [1, "C"], [100, () => {}], ...turns, LATER]);
    const mpd = await simulate(kinds, start, script, { hasCard: false });
    assert.deepEqual(mpd.warnings, ["MPD: its sound card will not open; `mpc status` says why"]);
    assert.equal(mpd.position, placeAfter(turns, start, kinds));
  });
});

it("the loop reads less and less often while a station opens, and then sleeps", async () => {
  const sound = await simulate(queueOf("sound sound"), 0, [[0, "R"]]);
  assert.deepEqual([sound.waits, sound.now], [[250, 10, 10, 10], 280]);
  const silent = await simulate(queueOf("sound silent"), 0, [[0, "R"]]);
  assert.ok(silent.now >= 15_250 && silent.now < 15_450 && silent.waits.length < 100);
});

it("after a turn back to the first station, another client cannot jam the dial", async () => {
  const script = timed([[0, "L"], [3000, (mpd) => mpd.play(1)], [3000, "L"]]);
  assert.deepEqual(positions(await simulate(queueOf("sound sound"), 1, script)), [0, 0]);
});

it("another client can leave a silent station without getting it reported", async () => {
  const script = [[0, "R"], [2000, (mpd) => mpd.play(3)], [3000, "L"]];
  const mpd = await simulate(queueOf("sound silent sound sound"), 0, script);
  assert.deepEqual([positions(mpd), mpd.warnings], [[1, 2], []]);
});

it("after a slow and an instant failure in a row, the dial follows MPD, and can turn back", async () => {
  // The instant failure is over before the dial has heard of it.
  const script = timed([
    [0, (mpd) => mpd.onChange = () => {}],
    ...[..."RLLL"].map((way) => [3000, way]),
  ]);
  const mpd = await simulate(queueOf("sound slowdead dead sound"), 0, script);
  assert.deepEqual([positions(mpd), mpd.warnings.length], [[1, 2, 1, 0], 2]);
});

it("a station that died while stopped gets its warning at the next click", async () => {
  const script = [[0, "C"], [1, (mpd) => mpd.kinds[0] = "dead"], [2, "C"]];
  assert.match((await simulate(queueOf("sound sound"), 0, script)).warnings.join(), /station 1/);
});

it("after an outage of every station, a turn or a click goes on from the user's station", async () => {
  const setAll = (kind) => (mpd) => mpd.kinds.fill(kind);
  const outage = [[0, "R"], [1000, "C"], [1, setAll("dead")], [1, "C"], [90_000, setAll("sound")]];
  for (const [event, position] of [["R", 3], ["L", 1], ["C", 2]]) {
    const mpd = await simulate(Array(5).fill("sound"), 1, timed([...outage, [1, event]]));
    assert.equal(mpd.position, position, event);
  }
});

it("when the daemon stops, a waiting detent is sent at once, or never if time is up", async () => {
  const stopped = async (how) =>
    (await simulate(queueOf("sound sound"), 0, [[0, "R"], [50, (_, loop) => loop[how]()]])).tuned;
  assert.deepEqual(await stopped("finish"), [[50, 1]]);
  assert.deepEqual(await stopped("abandon"), []);
});

/** Makes the next call of an MPD method that matches `pattern` run `instead`. */
const once = (method, pattern, instead) => (mpd) => {
  const real = mpd[method].bind(mpd);
  mpd[method] = (text = "") => {
    if (!pattern.test(text)) return real(text);
    mpd[method] = real;
    return instead(mpd, () => real(text));
  };
};
const failWith = (error) => () => Promise.reject(error);
const blockFor = (ms) => (mpd, answer) => (mpd.advanceTo(mpd.now + ms), answer());

it("a detent survives a short delay or an edit of the queue, and nothing else", async () => {
  const rows = [
    [once("status", /^/, blockFor(5000)), [1], /^$/],
    [once("status", /^/, blockFor(5001)), [], /too old/],
    [once("status", /^/, failWith(new Error("gone"))), [], /^cannot work the player: gone$/],
    [once("ask", /info/, failWith(new MpdRefusal("Bad song index", 2))), [1], /^$/],
    [once("ask", /playid/, failWith(new MpdRefusal("No such song", 50))), [1], /^$/],
    [once("ask", /playid/, failWith(new MpdRefusal("no permission", 4))), [], /no permission/],
  ];
  for (const [fault, tuned, warning] of rows) {
    const mpd = await simulate(queueOf("sound sound"), 0, [[0, fault], [0, "R"]]);
    assert.deepEqual(positions(mpd), tuned);
    assert.match(mpd.warnings.join(), warning);
  }
});

it("after an error the dial follows MPD again, and blames no station", async () => {
  const refuse = once("ask", /playid/, failWith(new MpdRefusal("no permission", 4)));
  const mpd = await simulate(Array(4).fill("sound"), 2, [[0, refuse], [0, "L"], [900, "L"]]);
  assert.deepEqual([positions(mpd), mpd.warnings], [[1], [
    "cannot work the player: no permission",
  ]]);
});

it("after an edit of the queue, the loop pauses before it tries again", async () => {
  const gone = once("ask", /playid/, failWith(new MpdRefusal("No such song", 50)));
  assert.deepEqual((await simulate(queueOf("file file"), 0, [[0, gone], [0, "R"]])).tuned, [[
    200,
    1,
  ]]);
});

it("MPD may shut down without a warning, while nobody needs it", async () => {
  const script = [[0, once("status", /^/, failWith("gone"))], [1, (mpd) => mpd.onChange()]];
  assert.deepEqual((await simulate(queueOf("sound"), 0, script)).warnings, []);
});

it("a file that MPD cannot decode gets a warning, and the dial gets past it", async () => {
  const broken = once("ask", /playid/, failWith(new MpdRefusal("Failed to decode a.au", 5)));
  const mpd = await simulate(queueOf("file file file"), 2, [[0, broken], [0, "L"], [900, "L"]]);
  assert.deepEqual([mpd.position, mpd.warnings], [0, ["MPD: track 2 in the queue does not play"]]);
});

it("a check fails while MPD is gone, and moves nothing", async () => {
  const mpd = await simulate(queueOf("sound"), 0, [[0, once("status", /^/, failWith("gone"))]]);
  assert.deepEqual([await mpd.loop.check(), await mpd.loop.check(), mpd.tuned], [false, true, []]);
});
