import assert from "node:assert/strict";
import { it } from "node:test";
import { afterReading, fromPipe, senderTime } from "../../src/daemon/live_pipe.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { fc } from "../support.ts";

it("an edge never seems older than it is, whatever the delays and the sender's drift", async () => {
  const edge = fc.record({ gapMs: fc.nat(3_600_000), delayMs: fc.nat(5000) });
  const rate = fc.constantFrom(0.995, 1, 1.00005);
  await fc.assert(fc.property(fc.array(edge), rate, (edges, rate) => {
    let [clock, madeAt, readAt] = [undefined, 0, 0];
    for (const { gapMs, delayMs } of edges) {
      madeAt += gapMs;
      readAt = Math.max(readAt, madeAt + delayMs);
      const stamp = madeAt * rate * 1e6;
      clock = afterReading(clock, stamp, readAt);
      const ageMs = (senderTime(clock, readAt) - stamp) / 1e6;
      assert.ok(ageMs >= 0 && ageMs <= readAt - madeAt + 0.001, `${ageMs}`);
    }
  }));
});

it("a late first reading is caught up, and an edge that is held up later is known to be old", () => {
  let clock;
  const agesMs = [[0, 2000], [5000, 5000], [6000, 8000], [9000, 9000]].map(([madeAt, readAt]) => {
    clock = afterReading(clock, madeAt * 1e6, readAt);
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
