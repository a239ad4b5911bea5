// Logs as people print and paste them: any style of row, under any kind of paste. All are synthetic.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { edgesIn, eventsOf, gpiomonLines, letters, tempFile } from "../support.ts";

// The first and the last row are a bounce that no detent needs.
const EDGES = sketch("100a A 100baBA 200baBA 200baBA 200abAB 200abAB 100a", { step: 12.5 });
const levelAt = (line, time) => EDGES.findLast((e) => e.line === line && e.time <= time).level;
const ROWS = EDGES.slice(3).map(({ time }, i) => {
  const [a, b] = [levelAt(0, time), levelAt(1, time)];
  const clock = new Date(5e7 + time / 1e6).toISOString().slice(11, -1);
  return { i, s: (time / 1e9).toFixed(4), ms: (time / 1e6).toFixed(1), clock, a, b };
});
const truth = (level) => level ? "True" : "False", height = (level) => level ? "HIGH" : "low";

async function read(lines, options) {
  const notes = [];
  const onNote = (note) => notes.push(note);
  const events = eventsOf(await edgesIn(tempFile(lines.join("\n")), { ...options, onNote }));
  return { events, notes: notes.join("\n") };
}

/** Gives the notes. */
async function expectRight(lines, options) {
  const { events, notes } = await read(lines, options);
  assert.equal(letters(events), "RRRLL", lines.slice(0, 3).join("\n"));
  for (const { lapse } of events.slice(1)) assert.ok(Math.abs(lapse - 237) <= 1, `${lapse}`);
  return notes;
}

/** DT stands first wherever names tell the lines apart, so that a lost name reverses the turns. */
const STYLES = {
  "a plain table": ({ s, a, b }) => `${s},${a},${b}`,
  "tabs": ({ s, a, b }) => `${s}\t${a}\t${b}`,
  "a terminal's time": ({ clock, a, b }) => `${clock} -> ${a},${b}`,
  "names of two words": ({ clock, a, b }) => `${clock} -> DT state: ${b}, CLK state: ${a}`,
  "names that end differently": ({ s, a, b }) => `${s} DT level = ${b} CLK reading = ${a}`,
  "names of three words": ({ ms, a, b }) => `time in ms: ${ms} enc B raw: ${b} enc A raw: ${a}`,
  "names with hyphens": ({ ms, a, b }) => `time-ms=${ms} dt-pin=${b} clk-pin=${a}`,
  "names after a word that changes": ({ i, s, a, b }) =>
    `${i % 3 ? "DT edge" : "CLK moved"} t=${s} B pin=${b} A pin=${a}`,
  "names in either order": ({ i, s, a, b }) =>
    `${s} ${i % 2 ? `DT pin=${b} CLK pin=${a}` : `CLK pin=${a} DT pin=${b}`}`,
  "names in camel case": ({ ms, a, b }) => `timeMs=${ms} bState=${b} aState=${a}`,
  "names with wide spaces": ({ s, a, b }) => `${s}  DT   =  ${b}  CLK  =  ${a}`,
  "a time in brackets": ({ s, a, b }) => `[${s}] ${a} ${b}`,
  "a time with a colon": ({ s, a, b }) => `${s}: ${a},${b}`,
  "pins as names": ({ s, a, b }) => `${s} GPIO 27: ${b}, GPIO 17: ${a}`,
  "names with only a space": ({ s, a, b }) => `${s} DT ${b} CLK ${a}`,
  "a unit with only a space": ({ ms, a, b }) => `ms ${ms}, B ${b}, A ${a}`,
  "both ways of naming": ({ s, i, a, b }) => `t=${s} n=${i} DT ${b} CLK ${a}`,
  "a logger's date before spaced names": ({ clock, a, b }) => `Mar 04 ${clock} DT ${b} CLK ${a}`,
  "names in cells of their own": ({ s, a, b }) => `${s},DT,${b},CLK,${a}`,
  "True and False with names": ({ s, a, b }) => `${s} dt=${truth(b)} clk=${truth(a)}`,
  "True and False in a table": ({ s, a, b }) => `${s},${truth(a)},${truth(b)}`,
  "HIGH and LOW between spaces": ({ s, a, b }) => `${s} ${height(a)} ${height(b)}`,
  "HIGH and LOW after spaced names": ({ s, a, b }) => `${s} DT ${height(b)} CLK ${height(a)}`,
  "JSON's true and false": ({ s, a, b }) => JSON.stringify({ t: s, b: !!b, a: !!a }),
  "a flag beside a table": ({ i, s, a, b }) => `${s},${a},${b},${truth(i % 8 < 4)}`,
  "a flag in most lines": ({ i, s, a, b }) => `t=${s} A=${a} B=${b}${i % 5 ? ` ok=${i < 9}` : ""}`,
  "both lines as two digits": ({ s, a, b }) => `${s},${a}${b}`,
  "both lines as 0 to 3": ({ clock, a, b }) => `${clock} -> ${2 * a + b}`,
  "both lines in binary, with no zero before": ({ s, a, b }) => `${s} ${(2 * a + b).toString(2)}`,
  "both lines under one name": ({ clock, a, b }) => `${clock} -> state: 0b${a}${b}`,
};
const PASTES = {
  "as it is": (line) => line,
  "indented": (line) => `    ${line}`,
  "indented with a tab": (line) => `\t${line}`,
  "quoted twice": (line) => `> > ${line}`,
  "in round brackets": (line) => `(${line})`,
  "in a list": (line) => `  [${line}],`,
};

describe("the events are right, however it is pasted, for", () => {
  for (const [name, style] of Object.entries(STYLES)) {
    it(name, async () => {
      for (const paste of Object.values(PASTES)) {
        const notes = await expectRight(ROWS.map(style).map(paste));
        assert.doesNotMatch(notes, /ignored/);
        assert.equal(/both lines, with CLK first/.test(notes), name.startsWith("both lines"));
      }
    });
  }
});

describe("a first or last line may be cut anywhere, in", () => {
  const monitor = gpiomonLines("100a 9A 100baBA 222baBA 222baBA 222abAB 222abAB 100a");
  const texts = Object.entries(STYLES).map(([name, style]) => [name, ROWS.map(style)]);
  for (const [name, lines] of [...texts, ["gpiomon's text", monitor.map((line) => line.trim())]]) {
    it(name, async () => {
      for (let at = 1; at < lines[0].length; at++) {
        await expectRight(lines.with(0, lines[0].slice(at)));
        await expectRight(lines.with(-1, lines.at(-1).slice(0, at)));
      }
    });
  }

  it("which a note says", async () => {
    const lines = ROWS.map(STYLES["a terminal's time"]);
    assert.match(await expectRight(lines.with(0, "0.100 -> 0,1")), /ignored line 1, .* cut/);
    assert.match(await expectRight([...lines, "13:53:2"]), /ignored line 24, .* cut/);
  });
});

it("a note counts the rows with levels that are ignored", async () => {
  const table = ROWS.map(STYLES["a plain table"]);
  const log = ROWS.map(({ s, i, a, b }) => `t=${s} n=${i} gap=7 CLK=${a} DT=${b}`);
  const cases = [
    [["Time,A,B", "~0.01,1,1", "~0.02,1,0", ...table], /2 rows with levels.* line 2\b/],
    [[...table, "then HIGH HIGH"], /1 row with levels.* line 24\b/],
    [log.toSpliced(4, 0, "CLK=0 DT=0", "ready", "CLK=0 DT=1"), /2 rows with levels.* line 5\b/],
  ];
  for (const [lines, note] of cases) assert.match(await expectRight(lines), note);
});

it("a typeset minus is a minus", async () => {
  for (const minus of "−–‑") {
    const rows = ROWS.map(({ s, a, b }) => `${(s - 1).toFixed(4).replace("-", minus)},${a},${b}`);
    assert.equal(await expectRight(["Time,A,B", ...rows]), "");
  }
});

it("a unit is the last part of a heading, however it is joined on", async () => {
  const rows = ROWS.map(({ ms, a, b }) => `${ms},${a},${b}`);
  const names = ["time-ms", "time.ms", "timeMs", "TIMEMS", "tms", "Time:mS", "Time <ms>", "t{ms}"];
  for (
    const name of [
      ...names,
      "elapsedMillis",
      "elapsedms",
      "ms_time",
      "millisec",
      "time–msec",
      '"Time, ms"',
      "Time in ms.",
    ]
  ) {
    await expectRight([`${name},A,B`, ...rows]);
  }
  assert.match((await read(["time-min,A,B", ...rows])).notes, /took the times as seconds/);
  const volts = ROWS.map(({ s, a, b }) => `${s},${a * 3300},${b * 3.3}`);
  for (const name of ["A-mV", "A mV", "A.mV"]) await expectRight([`t,${name},B-V`, ...volts]);
});

it("a button may be in words beside lines in digits, or beside both lines in one", async () => {
  const sw = (i) => +(i !== 21);
  const styles = {
    "t,A,B,SW": ({ i, s, a, b }) => [s, a, b, truth(sw(i))],
    "t,state,SW": ({ i, s, a, b }) => [s, 2 * a + b, sw(i)],
  };
  for (const [heading, style] of Object.entries(styles)) {
    assert.match(letters((await read([heading, ...ROWS.map(style)])).events), /^RRRL+CL?$/);
  }
});

it("a heading between spaces may have names of several words", async () => {
  const rows = ROWS.map(({ ms, a, b }) => `${ms}     ${b}    ${a}`);
  for (const heading of ["time ms DT CLK", "Time in ms   DT state   CLK state"]) {
    await expectRight([heading, ...rows]);
  }
});

it("both lines in one value are found beside other numbers", () =>
  expectRight([
    "t,state,pos,gap",
    ...ROWS.map(({ i, s, a, b }) => [s, `${a}${b}`, i >> 2, i * 7 % 13]),
  ]));

it("a position is not taken for both lines", async () => {
  const rows = [0, 1, 2, 3, 2, 1, 2].map((position, i) => `${i}.5,${position}`);
  await assert.rejects(read(["t,pos", ...rows]), /only one channel/);
});

it("both lines in one value need no time, if the rate is given", async () => {
  const { events } = await read(ROWS.map(({ a, b }) => `${a}${b}`), { samplerate: 100 });
  assert.equal(letters(events), "RRRLL");
});

describe("however long a capture idles at its start, it is read, with", () => {
  const cases = {
    "names like a counter's": ["Time,Line A,Line B", (a, b) => [a, b]],
    "a name like a time's": ["Time,X,Y", (a, b) => [a, b]],
    "a position beside": ["Time,p,q,pos", (a, b, i) => [a, b, i >> 2]],
    "volts that rest at a plain 0": ["Time,A,B", (a, b) => [a ? 0 : 3.3, b ? 0 : 3.3]],
    "both lines in one": ["Time,state", (a, b) => [2 * a + b]],
  };
  for (const [name, [heading, cells]] of Object.entries(cases)) {
    it(name, async () => {
      const idle = Array.from({ length: 20_000 }, (_, i) => [(i - 2e4) / 100, ...cells(1, 1, 0)]);
      await expectRight([
        heading,
        ...idle,
        ...ROWS.map(({ i, s, a, b }) => [s, ...cells(a, b, i)]),
      ]);
    });
  }
});

it("a column of gaps is not taken as the time, though it is the finer one", async () => {
  const rows = ROWS.map(({ i, ms, a, b }) => `${i * 7 % 23}.${i}ms,${ms}ms,${a},${b}`);
  await expectRight(["gap,when,A,B", ...rows]);
});

it("a first sample of volts is not taken for a cut line, though the next is lower", async () => {
  const volts = ROWS.map(({ i, a, b }) => `${(3.3 * a - i / 100).toFixed(2)},${3.3 * b}`);
  const { events, notes } = await read(volts.slice(1), { samplerate: 100 });
  assert.equal(events[0].time, 40e6);
  assert.doesNotMatch(notes, /ignored/);
});
