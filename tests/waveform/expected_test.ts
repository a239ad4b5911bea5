import assert from "node:assert/strict";
import { it } from "node:test";
import { Comparison, formatRuns, parseRuns } from "../../src/waveform/expected.ts";
import { fc } from "../support.ts";

/** The report for events that come one a second, from 1 s on. */
function report(expected, got) {
  const comparison = new Comparison(parseRuns(expected));
  [...got].forEach((event, i) => comparison.add({ event, time: (i + 1) * 1e9 }));
  return comparison.report();
}

it("the notation has every letter, and allows commas, joined words and a count of 0", () => {
  assert.equal(formatRuns(parseRuns("28R, R0L2R3r l c U h K2d")), "31R 3r l C U H K 2D");
  for (const text of ["", " None ", "0R"]) assert.equal(formatRuns(parseRuns(text)), "none");
});

it("other text is refused", () => {
  for (const text of ["R1 R2", "3 R", "click", "2G", "-1R", "1.5R", "1,000R", "12345678R"]) {
    assert.equal(parseRuns(text), undefined, text);
  }
});

it("a wrong, an extra and a missing event are each shown with a time", () => {
  assert.deepEqual(report("2R 2L C", "RRRLC"), [
    "event 3 differs: expected L, but got R at 3.000000 s",
    "  expected: 2R 2L C",
    "  got:      3R L C",
  ]);
  assert.equal(
    report("R", "RC")[0],
    "event 2 differs: expected no more events, but got C at 2.000000 s",
  );
  assert.equal(
    report("3R", "RR")[0],
    "event 3 differs: expected R, but got no event after 2.000000 s",
  );
});

it("the report names the first difference, and its own notation then passes", async () => {
  const events = fc.array(fc.constantFrom(..."RRRrH"), { maxLength: 5 }).map((all) => all.join(""));
  await fc.assert(fc.property(events, events, events, (same, a, b) => {
    const [expected, got] = [same + a, same + b];
    const [difference, , gotLine] = report(expected, got);
    if (a === b) return assert.equal(difference, undefined);
    const first = [...`${expected}.`].findIndex((letter, i) => letter !== `${got}.`[i]);
    assert.match(
      difference,
      new RegExp(`^event ${first + 1} .*expected ${expected[first] ?? "no"}`),
    );
    assert.deepEqual(report(gotLine.replace("got:", ""), got), []);
  }));
});
