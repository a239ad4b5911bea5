// The note of a replay in which no turn came.
import assert from "node:assert/strict";
import { it } from "node:test";
import { Silence } from "../../src/cli/silence.ts";
import { sketch } from "../../src/waveform/sketch.ts";

/** The events come in the first of two batches. */
function noteFor(text, letters = "") {
  const silence = new Silence();
  silence.add({ edges: sketch(text) }, { events: [...letters].map((event) => ({ event })) });
  silence.add({ edges: [] }, { events: [] });
  return silence.note();
}

it("any turn needs no note, and neither does a press with less than a detent's edges", () => {
  for (const letter of "RLrl") assert.equal(noteFor("baBA", `C${letter}`), undefined);
  assert.equal(noteFor("baB 50s 50S", "C"), undefined);
});

it("the note says what came, which lines moved, and what to try", () => {
  const cases = [
    ["baBA 50s 50S", "C", /^no turns: CLK and DT both change; see --edges-per-detent\. If these/],
    [
      "50a 50A ".repeat(9),
      "",
      /^no events: DT never changes; the doctor finds this: DT .* --dt\.$/,
    ],
    ["", "", /^no events: CLK and DT never change; /],
    ["50s 50S", "", /^no events: the button was pressed, but/],
    ["s .5S", "", /^no events: only SW changes.*--sw-active-high\. If these/],
  ];
  for (const [text, letters, expected] of cases) assert.match(noteFor(text, letters), expected);
});
