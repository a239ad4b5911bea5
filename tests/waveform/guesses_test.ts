// Which columns may be chosen by their order, and the hint for a file with no times. All synthetic.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { rateOf } from "../../src/waveform/time.ts";
import { edgesIn, eventsOf, letters, tempFile } from "../support.ts";

/** One row every 2 ms, with the levels and the position at that time. */
function rowsOf(text) {
  const edges = sketch(text, { step: 10 }), events = eventsOf(edges);
  return Array.from({ length: edges.at(-1).time / 2e6 + 20 }, (_, i) => {
    const isPast = ({ time }) => time <= 2e6 * i;
    const [a, b, s] = [0, 1, 2].map((n) => edges.findLast((e) => e.line === n && isPast(e)).level);
    return { i, t: (i / 500).toFixed(3), a, b, s, position: events.findLast(isPast)?.value ?? 0 };
  });
}
const ROWS = rowsOf("baBA baBA baBA 20s 60S abAB abAB");
/** A noisy voltage for a level. */
const volts = (level, i) => (3.3 * level + Math.sin(i * i) / 8).toFixed(2);

async function read(lines, options) {
  const notes = [];
  const onNote = (note) => notes.push(note);
  const edges = await edgesIn(tempFile(lines.join("\n")), { ...options, onNote });
  return { events: letters(eventsOf(edges)), notes: notes.join("\n") };
}

describe("a third column does not become the button if it holds", () => {
  const columns = {
    "a small count": ({ position }) => position,
    "a count that mostly rests at two values": ({ i }) => i < 50 || i > 120 ? 0 : i < 54 ? 1 : 2,
    "a large count": ({ i }) => Math.abs(i - 80) * 7,
    "a sine": ({ i }) => (1.65 + 1.65 * Math.sin(i / 9)).toFixed(2),
    "a triangle": ({ i }) => (Math.abs(i % 40 - 20) / 6).toFixed(2),
  };
  for (const [name, third] of Object.entries(columns)) {
    it(name, async () => {
      const analogue = ROWS.map((r) => [r.t, third(r), volts(r.a, r.i), volts(r.b, r.i)]);
      const { events, notes } = await read(["Time,p,q,r", ...analogue]);
      assert.equal(events, "RRRLL");
      assert.match(notes, /ignored "p", which has more than two levels/);
      assert.match(notes, /took "q" as CLK \(by order\), "r" as DT \(by order\);/);
      const digital = ROWS.map((r) => [r.t, r.a, r.b, third(r)]);
      assert.equal((await read(["Time,CLK,DT,p [V]", ...digital])).events, "RRRLL");
    });
  }

  it("a count that is 0 or 1 in all but a few rows", async () => {
    const rows = ROWS.map((
      { i, t, a, b },
    ) => [t, a, b, i < 100 ? 0 : i === 120 || i === 121 ? 2 : 1]);
    assert.equal((await read(["Time,CLK,DT,p", ...rows])).events, "RRRLL");
  });

  it("the position, even one that is only ever 0 or 1", async () => {
    const rows = rowsOf("baBA 50abAB 50baBA 50abAB");
    for (const name of ["Value", "pos", "Counter"]) {
      const log = rows.map(({ t, a, b, position }) => `${t} DT=${b} CLK=${a} ${name}=${position}`);
      const table = rows.map(({ t, a, b, position }) => [t, position, a, b]);
      assert.equal((await read(log)).events, "RLRL");
      assert.equal((await read([`Time,${name},p,q`, ...table])).events, "RLRL");
    }
  });
});

describe("a third column becomes the button if it holds", () => {
  const styles = {
    "0 and 1": (level) => level,
    "noisy volts": volts,
    "whole volts": (level) => 5 * level,
    "a converter's noisy counts": (level, i) => level * 1000 + i * 7 % 23,
  };
  for (const [name, style] of Object.entries(styles)) {
    it(name, async () => {
      const rows = ROWS.map(({ i, t, a, b, s }) => [t, ...[a, b, s].map((one) => style(one, i))]);
      for (const heading of ["Time,p,q,r", "Second,Value,Value,Value"]) {
        assert.equal((await read([heading, ...rows])).events, "RRRCLL");
      }
    });
  }

  it("a value with a button's name", async () => {
    const log = ROWS.map(({ t, a, b, s }) => `${t} CLK=${a} DT=${b} SW value=${s}`);
    assert.equal((await read(log)).events, "RRRCLL");
  });
});

it("a name like a position's is still a line if no two other signals can be the knob", async () => {
  const rows = ROWS.map(({ t, a, b, s }) => [t, a, b, s]);
  assert.equal(
    (await read(["Time,Value,q", ...rows.map((row) => row.slice(0, 3))])).events,
    "RRRLL",
  );
  for (const name of ["ch3_value", "post"]) {
    assert.equal((await read([`Time,p,q,${name}`, ...rows])).events, "RRRCLL");
  }
});

it("a single other number in a line is reported as damage", () => {
  const rows = ROWS.map(({ i, t, a, b, s }) => [t, a, b, i === 9 ? 2 : s]);
  return assert.rejects(read(["Time,p,q,r", ...rows]), /line 11: 2 is not 0 or 1/);
});

it("a line that holds only noise is still chosen by its order", async () => {
  const rows = ROWS.map(({ i, t, a }) => [t, volts(a, i), volts(0, i)]);
  assert.match((await read(["Time,p,q", ...rows])).notes, /"q" as DT \(by order\)/);
});

it("two smooth waves are CLK and DT only if names or flags say so", async () => {
  const rows = ROWS.map(({ i, t }) => [t, Math.cos(i / 9).toFixed(2), Math.sin(i / 9).toFixed(2)]);
  await assert.rejects(read(["Time,p,q", ...rows]), /"p", "q" have more than two levels.* --clk/);
  assert.match((await read(["Time,p,q", ...rows], { clk: "p", dt: "q" })).events, /^(R+|L+)$/);
  assert.match((await read(["Time,A,B", ...rows])).events, /^(R+|L+)$/);
});

describe("decoded events are refused, even if each column has two values, as", () => {
  const events = [..."RLRLRL"].map((event, i) => ({ event, value: 1 - i % 2, lapse: i && 250 }));
  const styles = {
    "replay's JSON": (event, i) => JSON.stringify({ ...event, time: i + 0.5 }),
    "JSON with no times": (event) => JSON.stringify(event),
    "replay's text": ({ event, value, lapse }, i) =>
      `   ${i}.500000 s  ${event} value ${value} lapse ${lapse} ms`,
  };
  for (const [name, style] of Object.entries(styles)) {
    it(name, () => assert.rejects(read(events.map(style)), /decoded events.* levels/));
  }

  it("but not beside the levels", async () => {
    const log = ROWS.map(({ t, a, b, position }) => `${t} p=${a} q=${b} value=${position} lapse=9`);
    assert.equal((await read(log)).events, "RRRLL");
  });
});

it("a log with one row for each change counts at the rate that the hint suggests", async () => {
  const log = ROWS.map(({ a, b, s }) => `CLK=${a} DT=${b} SW=${s}`)
    .filter((line, i, all) => line !== all[i - 1]);
  const hint = await read(log).catch(({ message }) => message);
  const samplerate = rateOf(hint.match(/--samplerate (\w+)/)[1]);
  assert.equal((await read(log, { samplerate })).events, "RRRCLL");
});
