// Each row of the screen, and which rows a short screen keeps.
import assert from "node:assert/strict";
import { it } from "node:test";
import { TRACE_EDGES } from "../../src/status/report.ts";
import { screenOf } from "../../src/status/screen.ts";
import { reportOf } from "./reports.ts";

const BASS = reportOf({
  name: "bass",
  pins: { clk: 17, dt: 5, sw: 22 },
  levels: { clk: 1, dt: 0, sw: null },
  edges: { clk: 32, dt: 8, sw: 0 },
  routes: "Turn: the volume.",
  position: 8,
  contacts: "doubtful",
  events: [{ event: "R", value: 7, secondsAgo: 9 }, { event: "R", value: 8, secondsAgo: 3 }],
  outputs: { udp: { ok: true, detail: "Sends." }, exec: { ok: false, detail: "Cannot\n send." } },
  notes: ["A note."],
  problems: ["A problem."],
});
const BUTTON = reportOf({ isButton: true, pins: { clk: null, dt: null, sw: 4 } });

it("a knob and a button have their rows, with an empty line between them", () => {
  assert.deepEqual(screenOf([BASS, BUTTON], { columns: 79 }), [
    "Knob       bass, a test",
    "CLK        GPIO 17  high     32 edges",
    "DT         GPIO 5   low       8 edges",
    "SW         GPIO 22  ?         0 edges",
    "Does       Turn: the volume.",
    "Position   8",
    "Events     R7 R8 (3 s ago)",
    "Wear       unknown while there is a problem",
    "udp        ok: Sends.",
    "exec       FAILED: Cannot send.",
    "Note       A note.",
    "Problem    A problem.",
    "",
    "Button     a test",
    "SW         GPIO 4   high      0 edges",
    "Events     none yet",
    "Problems   none",
  ]);
  const text = (changes) => screenOf([reportOf(changes)], { columns: 79 }).join("\n");
  assert.match(text({ position: null, contacts: null }), /not known yet\nEvents.*\nProblems/);
  assert.match(text({}), /^Wear +none seen$/m);
});

it("a narrow screen wraps text under its own start, and cuts columns", () => {
  assert.deepEqual(
    screenOf([{ ...BUTTON, source: "one two three" }], { columns: 20 }).slice(0, 3),
    [
      "Button     one two",
      "           three",
      "SW         GPIO 4   ",
    ],
  );
});

it("a short screen loses the details, then the later lines of a row, and the faults last", () => {
  const long = "word ".repeat(20);
  const reports = [{ ...BASS, source: long, problems: [long] }, BUTTON];
  const titlesIn = (rows) =>
    screenOf(reports, { columns: 79, rows }).map((line) => line.split(" ")[0] || "+").join(" ");
  assert.deepEqual([18, 12, 11, 10, 3, 1].map(titlesIn), [
    "Knob CLK DT SW Position exec Problem + Button SW Problems Shortened",
    "Knob CLK DT SW Position exec Problem + Button SW Problems Shortened",
    "Knob CLK DT SW Position exec Problem Button SW Problems Shortened",
    "Knob exec Problem Button Shortened",
    "Knob exec Shortened",
    "Shortened",
  ]);
});

it("a trace has a mark for each 100 ms with an edge, and is blank where nothing is known", () => {
  const edge = (ms, line, level) => ({ time: ms * 1e6, line, level });
  const traces = (edges) =>
    screenOf([{ ...BASS, trace: { edges, wiring: {} } }], { columns: 99, hasTrace: true })
      .slice(1, 4).map((line) => line.slice(39));
  assert.deepEqual(traces([edge(-450, 0, 0), edge(-200, 0, 1), edge(-50, 1, 0)]), [
    "|__|‾".padStart(40, "‾"),
    "|".padStart(40, "‾"),
    " ".repeat(40),
  ]);
  const full = Array.from({ length: TRACE_EDGES }, (_, i) => edge(-250, 0, i % 2));
  assert.deepEqual(traces(full).slice(0, 2), ["|‾‾".padStart(40), "___".padStart(40)]);
});
