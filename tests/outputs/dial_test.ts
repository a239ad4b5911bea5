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
const positions = ({ tuned }) => tuned.map(([, position]) => position);
const queueOf = (text) => text.split(" ");

it("turning either way reaches every station that works", async () => {
  const gaps = fc.array(fc.constantFrom(300, 1000, 3000, 20_000), { minLength: 22, maxLength: 22 });
  await check(radios(ALL), gaps, fc.constantFrom("R", "L"), async ([kinds, start], gaps, way) => {
    const { visited } = await simulate(kinds, start, timed(gaps.map((gap) => [gap, way])));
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
  await check(CLEAR_RADIOS, TURNS, async ([kinds, start], turns) => {
    const place = turns.reduce(
      (at, [, way]) => Math.max(0, Math.min(kinds.length - 1, at + (way === "R" ? 1 : -1))),
      start,
    );
    const mpd = await simulate(kinds, start, timed(turns));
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
  await check(CLEAR_RADIOS, ways, async ([kinds, start], ways) => {
    const mpd = await simulate(kinds, start, timed(ways.map((way) => [20_000, way])));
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

it("the loop reads less and less often while a station opens, and then sleeps", async () => {
  const sound = await simulate(queueOf("sound sound"), 0, [[0, "R"]]);
  assert.deepEqual([sound.waits, sound.now], [[250, 10, 10, 10], 280]);
  const silent = await simulate(queueOf("sound silent"), 0, [[0, "R"]]);
  assert.ok(silent.now >= 15_250 && silent.now < 15_450 && silent.waits.length < 100);
});

it("another client can leave a silent station without getting it reported", async () => {
  const script = [[0, "R"], [2000, (mpd) => mpd.play(3)], [3000, "L"]];
  const mpd = await simulate(queueOf("sound silent sound sound"), 0, script);
  assert.deepEqual([positions(mpd), mpd.warnings], [[1, 2], []]);
});

it("after a slow and an instant failure in a row, the dial follows MPD, and can turn back", async () => {
  const script = timed([..."RLLL"].map((way) => [3000, way]));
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

it("a file that MPD cannot decode gets a warning, and the dial gets past it", async () => {
  const broken = once("ask", /playid/, failWith(new MpdRefusal("Failed to decode a.au", 5)));
  const mpd = await simulate(queueOf("file file file"), 2, [[0, broken], [0, "L"], [900, "L"]]);
  assert.deepEqual([mpd.position, mpd.warnings], [0, ["MPD: track 2 in the queue does not play"]]);
});

it("a check fails while MPD is gone, and moves nothing", async () => {
  const mpd = await simulate(queueOf("sound"), 0, [[0, once("status", /^/, failWith("gone"))]]);
  assert.deepEqual([await mpd.loop.check(), await mpd.loop.check(), mpd.tuned], [false, true, []]);
});
