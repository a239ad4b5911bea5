// The timeline behind a model of a kernel on several cores. An edge is stamped at its interrupt.
// A thread reads the level and queues it 15 to 100 µs later, while the reader runs on.
import assert from "node:assert/strict";
import { it } from "node:test";
import { seeded } from "../../models/synthetic.ts";
import { synthesize } from "../../models/timing.ts";
import { createDecoder, decode } from "../../src/core/decoder.ts";
import { Timeline } from "../../src/gpio/timeline.ts";
import { letters } from "../support.ts";

const US = 1e3;

/** The events of a daemon that wakes for each queued edge and each deadline. */
function throughKernel(edges, options, random) {
  const lines = [0, 1, 2].map((line) => edges.filter((edge) => edge.line === line));
  const levelAt = (line, time) => lines[line].findLast((edge) => edge.time <= time).level;
  const queue = lines.flatMap((changes, line) => {
    let busyUntil = 0;
    return changes.slice(1).map(({ time: changed }) => {
      // The line's interrupt stays masked until its thread is done.
      const time = Math.max(changed, busyUntil);
      busyUntil = time + random(15, 100) * US;
      return { queued: busyUntil, edge: { time, line, level: levelAt(line, busyUntil) } };
    });
  }).sort((a, b) => a.queued - b.queued);

  let clock = 0;
  const inputs = {
    levels: () => [0, 1, 2].map((line) => levelAt(line, clock)),
    read() {
      const taken = [];
      while (queue[0]?.queued <= clock) taken.push(queue.shift().edge);
      return { edges: taken, gap: false, full: [] };
    },
  };
  const timeline = new Timeline(inputs, () => clock, assert.fail);
  let result = { decoder: createDecoder(options), deadline: 0 };
  const events = [];
  for (let wake = 0; wake < Infinity;) {
    clock = Math.max(clock, wake) + random(2, 60) * US;
    result = decode(result.decoder, timeline.read());
    events.push(...result.events);
    wake = timeline.behind ? clock : Math.min(queue[0]?.queued ?? Infinity, result.deadline);
  }
  return events;
}

it("2,000 spikes on both lines send no packet, even at one edge a detent", () => {
  const random = seeded(1);
  const edges = [0, 1, 2].map((line) => ({ time: 0, line, level: 1 }));
  for (let spike = 1; spike <= 2000; spike++) {
    for (const line of [0, 1]) {
      const time = spike * 5e6 + random(0, 40) * US;
      edges.push({ time, line, level: 0 }, { time: time + random(1, 60) * US, line, level: 1 });
    }
  }
  assert.equal(throughKernel(edges, { edgesPerDetent: 1 }, random).length, 0);
});

it("real turns with bounce get through it", () => {
  const moves = [{ turn: 40, rate: 100 }, { rest: 100 }, { turn: -40, rate: 30 }];
  const { edges, truth } = synthesize(moves, { bounce: 1, jitter: 0.3 });
  assert.equal(letters(throughKernel(edges, {}, seeded(2))), letters(truth));
});
