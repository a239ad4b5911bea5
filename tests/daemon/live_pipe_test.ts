import assert from "node:assert/strict";
import { it } from "node:test";
import { afterReading, fromPipe, senderTime, SLOWEST_RATE } from "../../src/daemon/live_pipe.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { fc } from "../support.ts";

it("an edge never seems older than it is, whatever the delays and the sender's drift", async () => {
  const edge = fc.record({ gapMs: fc.nat(3_600_000), delayMs: fc.nat(5000) });
  const sender = fc.constantFrom(
    ...[0.9951, 1, 1.005].map((rate) => [rate, SLOWEST_RATE.resonator]),
    ...[0.9999, 1, 1.0001].map((rate) => [rate, SLOWEST_RATE.crystal]),
  );
  await fc.assert(fc.property(fc.array(edge), sender, (edges, [rate, slowestRate]) => {
    let [clock, madeAt, readAt] = [undefined, 0, 0];
    for (const { gapMs, delayMs } of edges) {
      madeAt += gapMs;
      readAt = Math.max(readAt, madeAt + delayMs);
      const stamp = madeAt * rate * 1e6;
      clock = afterReading(clock, { time: stamp, atMs: readAt, slowestRate });
      const ageMs = (senderTime(clock, readAt) - stamp) / 1e6;
      assert.ok(ageMs >= 0 && ageMs <= readAt - madeAt + 0.001, `${ageMs}`);
    }
  }));
});

it("a late first reading is caught up, and an edge that is held up later is known to be old", () => {
  let clock;
  const agesMs = [[0, 2000], [5000, 5000], [6000, 8000], [9000, 9000]].map(([madeAt, readAt]) => {
    clock = afterReading(clock, { time: madeAt * 1e6, atMs: readAt, slowestRate: 0.99 });
    return Math.round(senderTime(clock, readAt) / 1e6 - madeAt);
  });
  assert.deepEqual(agesMs, [0, 0, 1970, 0]);
});

/** The first batch that the source gives, for a pipe that has these edges and then does `rest`. */
async function firstBatch(edges, rest) {
  const stop = new AbortController();
  const reads = [{ value: { edges, now: edges.at(-1).time } }];
  const next = () => reads.length > 0 ? Promise.resolve(reads.shift()) : rest();
  const batch = await fromPipe({ next }, stop.signal).next(Infinity);
  stop.abort();
  return batch;
}

it("a pipe that stays open gives its backlog at once, and a recording is played at its pace", async () => {
  const staysOpen = () => new Promise(() => {});
  const anHourLong = sketch("3600000baBA");
  assert.deepEqual((await firstBatch(anHourLong, staysOpen)).edges, anHourLong);
  const recordings = [
    [anHourLong, () => Promise.resolve({ done: true })],
    [anHourLong, () => Promise.reject(new Error("a broken line"))],
    [sketch(`3600000${"baBA".repeat(3000)}`), staysOpen],
  ];
  for (const [edges, rest] of recordings) {
    assert.deepEqual((await firstBatch(edges, rest)).edges, edges.slice(0, 3));
  }
});

/**
 * The age in ms of the last edge of a live pipe. `start` is a sketch that the pipe holds at first.
 * `later` is an edge that is stamped `stampMs` after that, and read `readMs` after it.
 */
async function ageOfLastEdge(t, start, { isTable = false, later } = {}) {
  let nowMs = 0;
  t.mock.method(performance, "now", () => nowMs);
  const edges = sketch(start);
  let time = edges.at(-1).time;
  const second = Promise.withResolvers();
  const reads = [Promise.resolve({ value: { edges, now: time } }), second.promise];
  const source = fromPipe(
    { next: () => reads.shift() },
    new AbortController().signal,
    () => isTable,
  );
  await source.next(Infinity);
  if (later) {
    [nowMs, time] = [later.readMs, time + later.stampMs * 1e6];
    second.resolve({ value: { edges: [{ time, line: 1, level: 0 }], now: time } });
    await source.next(Infinity);
  }
  const ageMs = Math.round((source.now() - time) / 1e6);
  t.mock.restoreAll();
  return ageMs;
}

it("a silence hides only as much of a stall as the sender's clock can drift", async (t) => {
  const cases = [
    [200, 2000, false, 1960],
    [200, 2000, true, 990],
    [3600, 2000, false, 1280],
    [3600, 700, false, 0],
    [3600, 18_000, true, 0],
  ];
  for (const [silentSeconds, stallMs, isTable, expected] of cases) {
    const later = { stampMs: silentSeconds * 1000, readMs: silentSeconds * 1000 + stallMs };
    assert.equal(await ageOfLastEdge(t, "baBA", { isTable, later }), expected);
  }
});

it("a blip before the first turn does not make it old, but an earlier turn or press does", async (t) => {
  for (const before of ["", "a .1A", "b .1B 5000a .1A"]) {
    assert.equal(await ageOfLastEdge(t, `${before} 9000baBA`), 0, before);
  }
  for (const start of ["baBA 9000baBA", "s 50S 9000baBA", "a 9000A"]) {
    assert.equal(await ageOfLastEdge(t, start), 1000, start);
  }
});
