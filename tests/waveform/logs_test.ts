// Serial logs, and tables whose names or order mislead. All are synthetic.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import { edgesIn, eventsOf, letters, tempFile } from "../support.ts";

const EDGES = sketch("100baBA 200baBA 200baBA 200abAB 200abAB", { step: 12.5 });
const levelAt = (line, time) => EDGES.findLast((e) => e.line === line && e.time <= time).level;
/** A row for the start and for each change. Its clock passes midnight. */
const ROWS = EDGES.slice(2).map(({ time, line, level }, i) => {
  const iso = new Date(Date.UTC(2026, 0, 1, 23, 59, 59, 500 + time / 1e6)).toISOString();
  const [a, b] = [levelAt(0, time), levelAt(1, time)];
  return { i, us: time / 1e3, s: time / 1e9, iso, clock: iso.slice(11, -1), a, b, line, level };
});
const text = (row, head = []) => [head, ROWS.map(row)].flat().join("\n");
const read = (content, options) => edgesIn(tempFile(content), options);

describe("the events and their times are right for", () => {
  const cases = {
    "names with colons": [({ s, a, b }) => `time: ${s}, CLK: ${a}, DT: ${b}`],
    "a time with no name before names": [({ s, a, b }) => `${s},B:${b},A:${a}`],
    "a heading above names": [
      ({ us, a, b }) => `${(us / 1e3).toFixed(1)},A=${a},B=${b}`,
      "Time [ms],p,q",
    ],
    "a title that begins with a time of day": [({ s, a, b }) => [s, a, b].join(), [
      "1/2/2026 10:00:00,Scope",
      "t,A,B",
    ]],
    "JSON lines": [({ us, a, b }) => JSON.stringify({ micros: us, a, b })],
    "a terminal's time before names": [({ clock, a, b }) => `${clock} -> CLK=${a} DT=${b}`],
    "a terminal's time before a table": [
      ({ clock, a, b }) => `${clock} -> ${b},${a}`,
      "23:59:59.400 -> DT,CLK",
    ],
    "a time in brackets": [({ clock, a, b }) => `[${clock}] ${a} ${b}`],
    "a logger's date, with a comma": [
      ({ iso, a, b }) =>
        `${iso.replace("T", " ").replace(".", ",").slice(0, -1)} INFO A=${a} B=${b}`,
    ],
    "a date that is not ISO": [({ clock, a, b }) => `01/02/2026 ${clock};${a};${b}`, "When;A;B"],
    "a date in a column of its own": [
      ({ iso, clock, a, b }) => `${iso.slice(0, 10)},${clock},${a},${b}`,
      "Date,Time,A,B",
    ],
    "twelve hours": [
      ({ clock, a, b }) =>
        `${clock.replace(/^23(.*)/, "11$1 PM").replace(/^00(.*)/, "12$1 AM")},${a},${b}`,
      "Time,A,B",
    ],
    "units that change": [
      ({ us, a, b }) =>
        [us < 5e5 ? `${us}us` : `${us / 1e3} ms`, a ? "3.3V" : "40 mV", b ? "3.3 V" : "0V"].join(),
      "t,A,B",
    ],
    "units between spaces": [({ us, a, b }) => `${us} us ${a} ${b}`],
    "other values and other messages": [
      ({ i, s, us, a, b }) =>
        `[ ${s.toFixed(1)}] TRC t=${us}us gap=${
          (i * 7919) % 1000
        }us dir=CW CLK=${a} DT=${b} ok\n[ 9.9] ENC n=${i}`,
      "boot: rst=1 mode=3",
    ],
    "a remark with names beside a table": [
      ({ s, a, b }) => `${s},${a},${b},x=1 y=2`,
      "Time [s],A,B,note",
    ],
    "a pair of names beside a clock": [
      ({ i, s, a, b }) => [s, i % 2, b, a].join(),
      "Time [s],clk,enc_b,enc_a",
    ],
    "a pair of CLK and DT beside another clock": [
      ({ i, s, a, b }) => [s, i % 2, b, a].join(),
      "Time [s],clk,enc_dt,enc_clk",
    ],
    "a clock that is left over": [
      ({ i, s, a, b }) => [s, i % 2, b, a].join(),
      "Time [s],sys_clk,rot_dt,rot_clk",
    ],
    "a direction that is left over": [({ i, s, a, b }) => `t=${s} A=${a} B=${b} dir=${+(i < 13)}`],
    "a gap that has a line's name": [
      ({ i, s, a, b }) => `t=${s} CLK=${a} DT=${b} dt=${i * 7 % 5}ms`,
    ],
    "more numbers than names": [({ s, a, b }) => `${s},7,8,A=${a},B=${b}`],
    "a remark with names beside volts": [({ s, a, b }) => `${s},${a * 3.3},${b * 3.3},x=1 y=2`],
    "a terminal's colours": [({ us, a, b }) => `\x1b[0;32mt=${us}us A=${a} B=${b}\x1b[0m`],
    "a time among a logger's other numbers": [
      ({ clock, a, b }) => `Mar 04 ${clock} pi knob[512]: clk=${a} dt=${b}`,
    ],
    "microseconds after a comma": [({ clock, a, b }) => `[${clock},500] <inf> k: A=${a} B=${b}`],
    "brackets around values": [({ us, a, b }) => `I (${us} us): (A=${a}, B=${b})`],
    "a unit in a name": [({ us, a, b }) => `Time (us): ${us}, A: ${a}, B: ${b}`],
    "Python's quotes": [({ s, a, b }) => `{'t': ${s.toFixed(4)}, 'a': ${a}, 'b': ${b}}`],
    "decimal commas before names": [({ s, a, b }) => `${s};A=${a};B=${b}`.replace(".", ",")],
    "names whose letter case changes": [
      ({ i, s, a, b }) => i === 0 ? `T=${s} A=${a} B=${b}` : `t=${s} a=${a} b=${b}`,
    ],
    "levels in words": [
      ({ s, a, b }) => `t=${s} CLK: ${a ? "HIGH" : "LOW"} DT: ${b ? "high" : "low"} speed=lowest`,
    ],
    "levels beside larger numbers": [({ s, a, b }) => [s, a * 24, b].join(), "Time [s],A,B"],
  };
  for (const [name, [row, head]] of Object.entries(cases)) {
    it(name, async () => {
      const [found, truth] = [await read(text(row, head)), EDGES].map((edges) => eventsOf(edges));
      assert.equal(letters(found), "RRRLL");
      found.forEach(({ time }, i) => assert.ok(Math.abs(time - truth[i].time) < 1e6, `${time}`));
    });
  }
});

it("two channels in quadrature win over the order, in any format", async () => {
  const pulse = [0, 1, 0].map((level, i) => ({ time: i * 1e6, line: 0, level }));
  const moved = EDGES.filter(({ line }) => line < 2).map((edge) => ({
    ...edge,
    line: edge.line + 1,
  }));
  const vcd = toVcd([...pulse, ...moved].sort((a, b) => a.time - b.time), "")
    .replace(" CLK ", " p ").replace(" DT ", " q ").replace(" SW ", " r ");
  const csv = text(({ i, s, a, b }) => [s, +(i === 0), a, b].join(), "Time [s],p,q,r");
  for (const content of [vcd, csv]) {
    const notes = [];
    const edges = await read(content, { sw: "none", onNote: (note) => notes.push(note) });
    assert.equal(letters(eventsOf(edges)), "RRRLL");
    assert.match(notes.join(), /q" as CLK \(by motion\), "\S*r" as DT \(by motion\);/);
  }
});

describe("a refusal gives the true cause for", () => {
  const cases = {
    "a pin's name on each row": [
      ({ s, line, level }) => [s, "ABA"[line], level].join(),
      "t,what,v",
      /one change per row/,
    ],
    "channels 0 and 1 on each row": [
      ({ s, line, level }) => [s, line % 2, level].join(),
      "t,channel,v",
      /one change per row/,
    ],
    "one named level on each row": [
      ({ s, line, level }) => `t=${s + 2} ${"ABA"[line]}=${level}`,
      [],
      /one change per row/,
    ],
    "two pairs with the same names": [
      ({ s, a, b }) => `t=${s + 2} now[CLK=${a} DT=${b}] held[CLK=0 DT=${a}]`,
      [],
      /cannot tell which channels.* @2 \("clk"\), @3 \("dt"\), @4 \("clk"\)/,
    ],
    "edges in words": [
      ({ s, line, level }) => [s, 17 + line % 2, level ? "up" : "down"].join(),
      "t,p,e",
      /one change per row/,
    ],
    "a spreadsheet's minutes": [
      ({ clock, a, b }) => [clock.slice(3, -2), a, b].join(),
      "Time,A,B",
      /times such as "59:59.5"/,
    ],
    "a value too many": [
      ({ i, s, a, b }) => [s, a, b, ...i === 9 ? [10] : []].join(),
      "Time,A,B",
      /line 11: .* found 4$/,
    ],
    "a line that is cut short": [
      ({ i, s, a, b }) => `t=${s} A=${a} ${i === 9 ? "B" : `B=${b}`}`,
      [],
      /line 10: .* found 2$/,
    ],
    "a clock that starts again": [
      ({ i, s, a, b }) => `t=${i < 9 ? s + 50 : s} A=${a} B=${b}`,
      [],
      /line 10: time goes back/,
    ],
    "a logger's count with no unit": [
      ({ us, a, b }) => `I (${us}) knob: A=${a} B=${b}`,
      [],
      /give --time-unit/,
    ],
    "levels in other words": [
      ({ s, a, b }) => `t=${s} A=${a ? "on" : "off"} B=${b ? "on" : "off"}`,
      [],
      /as CLK=1 DT=0/,
    ],
    "a log with no times": [({ a, b }) => `A:${a},B:${b}`, [], /no times; .*--samplerate/],
  };
  for (const [name, [row, head, cause]] of Object.entries(cases)) {
    it(name, () => assert.rejects(read(text(row, head)), { message: cause }));
  }

  it("a place that is the time's", () =>
    assert.rejects(
      read(text(({ s, a, b }) => [s, a, b].join(), "t,p,q"), { clk: "@1" }),
      /counting the time column/,
    ));
});
