import assert from "node:assert/strict";
import { it } from "node:test";
import { synthesize } from "../../models/timing.ts";
import { Knob } from "../../src/daemon/knob.ts";
import { paced } from "../../src/daemon/playback.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { eventsOf } from "../support.ts";

it("the loop gives the same events at any pace", async () => {
  const moves = [{ turn: 60, rate: 15 }, { press: 1200 }, { turn: -5, rate: 9 }, { press: 50 }];
  const { edges } = synthesize(moves, { bounce: 1, dropOut: 4, spikes: 5 });
  const options = { buttonEvents: ["press", "release", "hold"] };
  for (const speed of [20, 1e6]) {
    const batches = [edges.slice(0, 100), [], edges.slice(100)]
      .map((part) => ({ edges: part, now: (part.at(-1) ?? edges[99]).time }));
    const events = [];
    const source = paced(
      () => Promise.resolve(batches.shift()),
      speed,
      new AbortController().signal,
    );
    await new Knob(options).run(source, (pass) => void events.push(...pass.events));
    assert.deepEqual(events, eventsOf(edges, options));
  }
});

it("after a stall at the end of a file, the last event is known to be old", async (t) => {
  let nowMs = 0;
  t.mock.method(performance, "now", () => nowMs);
  const batches = [{ edges: sketch("0b 0a 0B 0A"), now: 1 }];
  const source = paced(() => Promise.resolve(batches.shift()), 1, new AbortController().signal);
  while (await source.next(Infinity)) nowMs += 1000;
  assert.deepEqual([source.endedAt(), source.now() >= 1e9], [1, true]);
  t.mock.restoreAll();
});
