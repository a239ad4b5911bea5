// How long a waveform's edges are waited for, on a clock that the test sets.
import assert from "node:assert/strict";
import { it } from "node:test";
import { fromPipe } from "../../src/daemon/live_pipe.ts";
import { atOnce, feedOf, paced } from "../../src/daemon/playback.ts";
import { sleep } from "../../src/waiting.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { replaceTimers } from "./timers.ts";

const MS = 1e6;
const NEVER = new Promise(() => {});
const running = () => new AbortController().signal;
const edgeAt = (ms) => ({ time: ms * MS, line: 0, level: 0 });
const batchAt = (ms) => ({ edges: [edgeAt(ms)], now: ms * MS });
const readsOf = (...reads) => ({ next: () => reads.shift() ?? NEVER });
const ready = (value) => Promise.resolve({ value });

/** Every timer fires at once, after moving the clock on. `waits` has the times that really passed. */
function setClock(t) {
  const clock = { ms: 1000, waits: [] };
  const now = t.mock.method(performance, "now", () => clock.ms);
  const undo = new DisposableStack();
  undo.defer(() => now.mock.restore());
  undo.use(replaceTimers((real, act, ms) =>
    real(() => {
      clock.ms += ms;
      clock.waits.push(ms);
      act();
    })
  ));
  return Object.assign(clock, { [Symbol.dispose]: () => undo.dispose() });
}

it("a silent pipe reaches its deadline, counted from the last read that advanced the time", async (t) => {
  using clock = setClock(t);
  const feed = feedOf(readsOf(ready(batchAt(100)), ready(batchAt(100))), running(), true);
  for (const laterMs of [7, 50]) {
    clock.ms += laterMs;
    assert.deepEqual(await feed(Infinity), batchAt(100));
  }
  assert.deepEqual(await feed(600 * MS), { edges: [], now: 601 * MS });
  assert.deepEqual(clock.waits, [500 + 30 - 50]);
});

it("a slow file is waited for, whatever the deadline", async (t) => {
  using _ = setClock(t);
  const slow = sleep(1).then(() => sleep(1)).then(() => ready(batchAt(5)));
  assert.deepEqual(await feedOf(readsOf(slow), running())(0), batchAt(5));
});

it("after a stop, a file ends at once, and a pipe gives its last lines first", async (t) => {
  using clock = setClock(t);
  assert.equal(await feedOf(readsOf(ready(batchAt(5))), AbortSignal.abort())(Infinity), null);
  const pipe = feedOf(readsOf(ready(batchAt(5))), AbortSignal.abort(), true);
  assert.deepEqual([await pipe(Infinity), await pipe(Infinity)], [batchAt(5), null]);
  const stop = new AbortController();
  const waiting = feedOf(readsOf(), stop.signal)(Infinity);
  stop.abort();
  assert.deepEqual([await waiting, clock.waits], [null, [300]]);
});

it("with no pace, the clock is that of the last batch", async () => {
  const source = atOnce(
    feedOf(readsOf(ready(batchAt(5)), Promise.resolve({ done: true })), running()),
  );
  while (await source.next(Infinity));
  assert.equal(source.now(), 5 * MS);
});

it("a paced source wakes at each edge, deadline and end, sooner by its speed", async (t) => {
  using clock = setClock(t);
  const batches = [{ edges: [edgeAt(100), edgeAt(300)], now: 500 * MS }];
  const source = paced(() => batches.shift(), 2, running());
  assert.equal(source.now(), 0);
  const given = [];
  for (const ms of [Infinity, 160, Infinity, Infinity]) given.push(await source.next(ms * MS));
  assert.deepEqual(given, [
    batchAt(100),
    { edges: [], now: 160 * MS },
    batchAt(300),
    { edges: [], now: 500 * MS },
  ]);
  assert.deepEqual([clock.waits, await source.next(Infinity)], [[50, 30, 70, 100], null]);
});

it("when it is late it gives 256 edges at a time, and a stop ends it with edges left", async (t) => {
  using clock = setClock(t);
  const edges = Array.from({ length: 600 }, (_, i) => edgeAt(i));
  const [stop, feed] = [new AbortController(), t.mock.fn(() => ({ edges, now: 600 * MS }))];
  const source = paced(feed, 1, stop.signal);
  await source.next(Infinity);
  clock.ms += 1000;
  assert.deepEqual(await source.next(Infinity), { edges: edges.slice(1, 257), now: 257 * MS });
  stop.abort();
  assert.deepEqual([await source.next(Infinity), feed.mock.callCount()], [null, 1]);
});

it("a paced source gives all of a batch's edges, even those at the batch's last moment", async (t) => {
  using _ = setClock(t);
  const batches = [{ edges: Array(300).fill(edgeAt(5)), now: 5 * MS }];
  const source = paced(() => batches.shift(), 1, running());
  const sizes = [];
  for (let batch; (batch = await source.next(Infinity));) sizes.push(batch.edges.length);
  assert.deepEqual(sizes, [256, 44]);
});

it("a pipe is watched for 150 ms from its first edges, and a live one ends at its last time", async (t) => {
  using clock = setClock(t);
  const end = Promise.withResolvers();
  const later = (ms, batch) => () => (clock.ms += ms, ready(batch));
  const reads = [later(0, { edges: [], now: 0 }), later(900, batchAt(5)), later(100, batchAt(9))];
  const source = fromPipe({ next: () => reads.shift()?.() ?? end.promise }, running());
  assert.equal(source.now(), 0);
  assert.deepEqual(await source.next(Infinity), { edges: [edgeAt(5), edgeAt(9)], now: 9 * MS });
  end.resolve({ done: true });
  assert.deepEqual([await source.next(Infinity), source.endedAt(), clock.waits], [null, 9 * MS, [
    50,
  ]]);
});

it("only a live pipe's backlog is made to seem old, and a silence then lets time pass", async (t) => {
  using _ = setClock(t);
  const edges = sketch("baBA 9000baBA");
  const end = edges.at(-1).time;
  const source = fromPipe(readsOf(ready({ edges, now: end })), running());
  const seemsOld = [];
  for (const deadline of [Infinity, end + 50 * MS, end + 500 * MS]) {
    const { now } = await source.next(deadline);
    seemsOld.push(source.now() - now >= 1000 * MS);
  }
  assert.deepEqual(seemsOld, [true, true, false]);
});
