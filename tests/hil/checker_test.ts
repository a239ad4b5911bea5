import assert from "node:assert/strict";
import { it } from "node:test";
import { faultInPackets } from "../../hil/runner/checker.ts";
import { toJunit } from "../../hil/runner/report.ts";
import { marked, readScenarios } from "../../hil/runner/scenario.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import { eventsOf, tempFile } from "../support.ts";

const { edges, truth } = marked("baBA=R 100baBA=R 50s=C");
// The driver set the second detent 7 ms late.
const driven = edges.map((edge, i) => ({ ...edge, time: edge.time + (i > 6 ? 7e6 : 0) }));

function fault(text, stated = truth) {
  const heard = text.split(" ").map((word) => {
    const [, event, value, lapse] = word.match(/(.)(\d+)\+(\d+)/);
    return { event, value: +value, lapse: +lapse, at: 2e8 };
  });
  return faultInPackets(heard, { truth: stated }, { planned: edges, driven, start: 0 });
}

it("lapses are checked against the times driven, not those planned", () => {
  assert.equal(fault("R1+0 R2+122 C2+50"), undefined);
  assert.match(fault("R1+0 R2+115 C2+50"), /packet 2 has lapse 115/);
  assert.match(fault("R1+5 R2+122 C2+50"), /first lapse/);
});

it("without stated times, lapses must still fit edges", () => {
  const untimed = truth.map(({ event }) => ({ event }));
  assert.equal(fault("R1+0 R2+122 C2+50", untimed), undefined);
  assert.match(fault("R1+0 R2+122 C2+53", untimed), /packet 3 has lapse 53/);
});

it("a wrong, missing or extra packet is named", () => {
  assert.match(fault("R1+0 R2+122 C0+50"), /packet 3 should be C 2 but is C 0/);
  assert.match(fault("R1+0 R2+122"), /packet 3 .* missing/);
  assert.match(fault("R1+0 R2+122 C2+50 C2+1"), /packet 4 should be none/);
});

it("a scenario file can expect holds and clicks, which come long after their edges", async () => {
  const file = tempFile(toVcd(sketch("baBA 100s 2400S 100s 80S 2000baBA"), ""));
  const args = "--button-events repeat,click,double --hold-ms 1500 --repeat-ms 400".split(" ");
  const list = tempFile(JSON.stringify([{ file, args, events: "R 3H K R" }]));
  const [scenario] = await readScenarios(list, assert.fail);
  const options = { buttonEvents: ["repeat", "click", "double"], holdMs: 1500, repeatMs: 400 };
  const heard = eventsOf(scenario.edges, options).map((one) => ({ ...one, at: one.time + 1e6 }));
  const played = { planned: scenario.edges, driven: scenario.edges, start: 0 };
  assert.equal(faultInPackets(heard, scenario, played), undefined);
  heard[1].lapse -= 50;
  assert.match(faultInPackets(heard, scenario, played), /packet 2 has lapse 1550/);
});

it("JUnit keeps text as text, and tells the bench's faults from the daemon's", () => {
  const xml = toJunit(["failed", "bench fault"].map((status) => (
    { name: '<a "b">', status, note: "&\x1b", seconds: 1 }
  )));
  assert.match(
    xml,
    /failures="1" errors="1".*name="&#60;a &#34;b&#34;&#62;".*<error message="&#38;\\u/s,
  );
});
