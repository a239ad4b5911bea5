// What each column of a table is taken for, and what is said about it.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { edgesIn, eventsOf, letters, tempFile } from "../support.ts";

const EDGES = sketch("20baBA 20baBA 20s 30S 20abAB", { step: 4 });
/** `[ms, clk, dt, sw]`, every 2 ms. */
const ROWS = Array.from({ length: 90 }, (_, i) => [
  2 * i,
  ...[0, 1, 2].map((line) => EDGES.findLast((e) => e.line === line && e.time <= 2e6 * i).level),
]);
const table = (head, row, tail = "") =>
  [head, ...ROWS.map(([ms, a, b, s], i) => row({ i, ms, t: ms / 1e3, a, b, s })), tail].join("\n");

async function read(text, options) {
  const notes = [];
  const edges = await edgesIn(tempFile(text), { ...options, onNote: (note) => notes.push(note) });
  return { events: letters(eventsOf(edges)), notes: notes.join("\n") };
}

describe("only a signal becomes a line, beside", () => {
  const cases = {
    "a row counter with no name": [",Time [s],p,q", ({ i, t, a, b }) => [i + 1, t, a, b]],
    "a counter after the time": ["Time [s],k,p,q", ({ i, t, a, b }) => [t, i, a, b]],
    "a second time": ["t_ms,stamp,p,q", ({ ms, a, b }) => [ms, ms * 1e3 + 7, a, b]],
    "a date in whole seconds": [
      "when,millis,p,q",
      ({ ms, a, b }) => ["2026-01-02 03:04:05", ms, a, b],
    ],
    "a text column": ["Time [s],what,p,q", ({ t, a, b }) => [t, "edge", a, b]],
    "a text column in front": ["what,Time [s],p,q", ({ t, a, b }) => ["edge", t, a, b]],
    "a position": ["Time [s],p,q,pos", ({ i, t, a, b }) => [t, a, b, i >> 4]],
    "a temperature": [
      "Time [s],Temp [C],p [V],q [V]",
      ({ i, t, a, b }) => [t, 21 + i % 3, 3.3 * a, 3.3 * b],
    ],
    "empty first and last columns": [",Time [s],p,q,", ({ t, a, b }) => ["", t, a, b, ""]],
    "equal times for each channel": ["Time,p,Time,q", ({ t, a, b }) => [t, a, t, b]],
  };
  for (const [name, [head, row]] of Object.entries(cases)) {
    it(name, async () => {
      const { events, notes } = await read(table(head, row));
      assert.equal(events, "RRL");
      assert.match(notes, /took "p" as CLK \(by order\), "q" as DT \(by order\);/);
    });
  }
});

it("likely names win over the order, and are reported", async () => {
  for (const head of ["Switch,Enc B,Enc A", "btn,enc_b,enc_a", "Button 1,outB,outA"]) {
    const { events, notes } = await read(
      table(`Time [s],${head}`, ({ t, a, b, s }) => [t, s, b, a]),
    );
    assert.equal(events, "RRCL");
    assert.ok(notes.includes(`"${head.split(",")[2]}" as CLK (by name)`), notes);
  }
});

it("exact names need no note", async () => {
  assert.equal(
    (await read(table("Time [s],sw,DT,clk", ({ t, a, b, s }) => [t, s, b, a]))).notes,
    "",
  );
  const flags = { clk: "q", dt: "p", time: "ms" };
  assert.equal((await read(table("ms,p,q", ({ ms, a, b }) => [ms, b, a]), flags)).notes, "");
});

it("any column can be chosen by its place, the time too", async () => {
  const text = table("x,x,w,w,w", ({ t, a, b, s }) => [t * 50, t, s, b, a]);
  await assert.rejects(read(text, { clk: "w" }), /more than one.*@3 \("w"\), @4/);
  const edges = await edgesIn(tempFile(text), { time: "@2", clk: "@5", dt: "@4", sw: "@3" });
  assert.deepEqual(edges, EDGES);
});

it("a time may start at 0 under any name, or under none", async () => {
  for (const head of ["uptime,A,B", ""]) {
    const text = table(head, ({ ms, a, b }) => [ms, a, b]);
    await assert.rejects(read(text), /--time-unit/);
    const { events, notes } = await read(text, { timeUnit: "ms" });
    assert.equal(events, "RRL");
    assert.match(notes, /took "(uptime|@1)" as the time/);
  }
});

it("a counter needs a rate, or is a time if a unit is given", async () => {
  const text = table("k,A,B", ({ i, a, b }) => [i, a, b]);
  await assert.rejects(read(text), /--samplerate.*--time-unit/);
  assert.match((await read(text, { samplerate: 500 })).notes, /"k" as the number of each sample/);
  assert.equal((await read(text, { timeUnit: "ms" })).events, "RRL");
});

it("spaces can separate columns, and a heading can be GPIO numbers", async () => {
  const spaced = table("Time [ms]   DT  CLK", ({ ms, a, b }) => `  ${ms}   ${b}  ${a}`);
  assert.deepEqual(await read(spaced), { events: "RRL", notes: "" });
  const numbered = table("27,17", ({ a, b }) => [b, a]);
  assert.deepEqual(await read(numbered, { samplerate: 500 }), { events: "RRL", notes: "" });
});

it("millivolts are scaled, and a threshold can be in either unit", async () => {
  const text = table("t_s,A (mV),B (V)", ({ t, a, b }) => [t, a * 3300, b * 3.3]);
  for (const threshold of [undefined, 1.5, 1500]) {
    assert.equal((await read(text, { threshold })).events, "RRL");
  }
});

it("times that differ for each channel are refused", () =>
  assert.rejects(
    read(table("Time,p,Time,q", ({ t, a, b }) => [t, a, t * 2, b])),
    /line 3: the file has a time column for each channel/,
  ));

it("a few rounded times that lose the order of two edges get a note", async () => {
  const text = "Time [ms],A,B\n0,1,1\n5,1,0\n9,0,0\n9,0,1\n14,1,1\n30,1,1\n";
  assert.match((await read(text)).notes, /^line 5: the times are too coarse/);
});

describe("what surrounds the data", () => {
  const row = ({ t, a, b }) => [t, a, b];

  it("is no error", async () => {
    const tails = ["^C\npi@raspberrypi:~ $ ", "0.5,1^C\n$ exit", "0.5,X,Z", "End, 90 rows in all."];
    for (const tail of tails) {
      const text = table("boot:0x13,mode:DIO\nTime\u00a0[s],A,B", row, tail);
      assert.deepEqual(await read(text), { events: "RRL", notes: "" }, tail);
    }
    const prompt = "^C\npi@raspberrypi:~ $ ";
    const monitor = "$ gpiomon 17 27\n1.0 falling gpiochip0 27\n1.1 falling gpiochip0 17\n";
    const vcd = "$timescale 1 us $end $var wire 1 a A $end $var wire 1 b B $end\n#0 1a 1b\n";
    assert.equal((await edgesIn(tempFile(monitor + prompt))).length, 4);
    assert.equal((await edgesIn(tempFile(vcd + prompt))).length, 2);
  });

  it("is damage if data follows it, or if it looks like data", async () => {
    for (
      const tail of ["oops\n0.5,1,1", "^C\n$ cat\n0.5,1,1", "0.5,1\n0.6,1", "0.5,1,n/a", "t,1,1"]
    ) {
      await assert.rejects(read(table("Time [s],A,B", row, tail)), /: line 9[23]: /, tail);
    }
  });
});

it("a unit of time that is not known is never taken for seconds in silence", async () => {
  const under = (unit) => table(`Time,A,B\n${unit},(V),(V)`, ({ t, a, b }) => [t, a, b]);
  await assert.rejects(read(under("(min)")), /--time-unit/);
  assert.match((await read(under("Sekunden"))).notes, /took the times as seconds/);
});

it("a title that begins with a number is no row of data", async () => {
  const text = table("2 turns right and 1 left\nTime [s],CLK,DT", ({ t, a, b }) => [t, a, b]);
  assert.equal((await read(text)).events, "RRL");
});

it("a counter that is named in a higher row is no line, even if it wraps", async () => {
  const text = table(
    "Time,Sample,p,q\nt,k,CH1 [V],CH2 [V]",
    ({ i, t, a, b }) => [t, i % 4, 3.3 * a, 3.3 * b],
  );
  assert.equal((await read(text)).events, "RRL");
});

it("a file of one column is refused as that", async () => {
  await assert.rejects(read(table("", ({ a }) => a)), /one channel and no times/);
});

it("a channel named X is no time, because its values fall as often as they rise", async () => {
  const text = table("t,X,Y", ({ i, t, a, b }) => [t, 3.3 * a + i % 2 / 10, 3.3 * b]);
  assert.equal((await read(text)).events, "RRL");
});

it("levels that are written as other words are refused as that", async () => {
  const text = table("Time [s],A,B", ({ t, a, b }) => [t, a ? "on" : "off", b ? "on" : "off"]);
  await assert.rejects(read(text), /among "A", "B"; a level is 0 or 1, HIGH or LOW/);
});

it("a button with no unit is still a line beside two voltages", async () => {
  const text = table(
    "Time [s],A [V],B [V],SW",
    ({ t, a, b, s }) => [t, ...[a, b, s].map((v) => 3.3 * v)],
  );
  assert.equal((await read(text)).events, "RRCL");
});

it("a quoted heading may have line breaks, as a spreadsheet's wrapped cells do", async () => {
  const heads = [
    '"Time\n(ms)",DT,CLK',
    '"Time\n(ms)","DT\n(V)","CLK\n(V)"',
    'A 7" knob\nms,DT,"CLK"',
  ];
  for (const head of heads) {
    const edges = await edgesIn(tempFile(table(head, ({ ms, a, b }) => [`${ms}.0`, b, a])));
    assert.deepEqual(edges, EDGES.filter(({ line }) => line < 2), head);
  }
});
