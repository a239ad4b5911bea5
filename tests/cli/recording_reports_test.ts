// What `doctor`, `replay` and `demo` print, and that their flags reach the parts that use them.
import assert from "node:assert/strict";
import { it } from "node:test";
import { eventLines } from "../../src/cli/format.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import { CORPUS, jsonLines, knob, pipeline, tempFile } from "../support.ts";

const fileOf = (text) => tempFile(toVcd(sketch(text), ""));
const eventsIn = ({ stdout }) => jsonLines(stdout).map(({ event, value }) => event + value).join();

it("an event's line has its time, and names the knob only if there are several", () => {
  const events = [{ time: 1.5e9, event: "R", value: 2, lapse: 3, turn: 1 }];
  const linesOf = (options) => eventLines(events, { name: "a" }, options);
  assert.deepEqual([undefined, { isOneOfMany: true }, { json: true }].map(linesOf), [
    "   1.500000 s  R value 2 lapse 3 ms\n",
    "   1.500000 s  a: R value 2 lapse 3 ms\n",
    '{"knob":"a","event":"R","value":2,"lapse":3,"turn":1,"time":1.5}\n',
  ]);
});

it("doctor's report has each finding, and the lines to paste for the chosen knob", async () => {
  const doctor = (...args) => knob(["doctor", "--config", "none", ...args]);
  const halves = [fileOf("400ba 400BA ".repeat(5) + "400s 80S"), "--detents", "10"];
  const [sound, json, worn, still] = await Promise.all([
    doctor(...halves, "--knobs", "a,b", "--knob", "b"),
    doctor(...halves, "--json"),
    doctor(`${CORPUS}worn.vcd`),
    doctor(fileOf("400s 80S")),
  ]);
  assert.deepEqual(sound.stdout.split("\n"), [
    "Edges per detent  2",
    "Rests at          11, 00 (CLK, DT)",
    "Direction         10 R and 0 L, mostly R",
    "Presses           1",
    "Bounce            none",
    "Drop-outs         none",
    "",
    "Settings to paste:",
    "RENC_B_EDGES_PER_DETENT=2",
    "",
  ]);
  const { edgesPerDetent, settings, checks } = JSON.parse(json.stdout);
  assert.deepEqual([edgesPerDetent, settings, checks], [2, ["RENC_EDGES_PER_DETENT=2"], []]);
  assert.match(worn.stdout, /^Drop-outs +up to [\d.]+ ms\n[^]*^Note: Closed contacts/m);
  assert.match(still.stdout, /detent +unknown\nRests at +unknown .*\nDirection +0 R and 0 L\n/);
});

it("replay reads only the lines that the chosen knob has", async () => {
  const replay = (...flags) => knob(["replay", fileOf("baBA 100s 80S"), "--json", ...flags]);
  const replays = await Promise.all([
    replay("--sw-gpio-pin", "none"),
    replay("--clk-gpio-pin", "none", "--dt-gpio-pin", "none"),
  ]);
  assert.deepEqual(replays.map(eventsIn), ["R1", "C0"]);
});

it("replay says when --from, --to or --plot cannot do what they ask", async () => {
  const file = fileOf("baBA");
  const cases = [
    [[], /^0 $/],
    [["--from", "0.001"], /^0 .*warning: --from and --to apply only to --plot and --expect\n$/],
    [["--to", "1"], /^0 .*warning: --from and --to apply only/],
    [["--to", "1", "--expect", "R"], /^0 $/],
    [["--from", "1", "--to", "1"], /^2 .*--from is 1, but must be less than --to \(1\)/],
    [["--from", "9", "--plot", tempFile()], /^2 .*--from is 9, but the waveform ends at 0\.\d+ s/],
    [["--plot", `${tempFile()}/a.svg`], /^2 .*cannot write .*a\.svg: No such file/],
    [["--plot", tempFile("an older plot")], /^0 $/],
  ];
  await Promise.all(cases.map(async ([flags, expected]) => {
    const { status, stderr } = await knob(["replay", file, ...flags]);
    assert.match(`${status} ${stderr}`, expected);
  }));
});

it("output that a full disk refuses is an error", async () => {
  const { status, stderr } = await pipeline(`"$@" replay ${fileOf("baBA")} >/dev/full`);
  assert.match(`${status} ${stderr}`, /^2 rotary-knob: cannot write the output: No space/);
});

it("the demo does what it announces, and shows each packet's bytes", async () => {
  const { status, stdout, stderr } = await knob(["demo"], { RENC_STEP: "5" });
  assert.deepEqual([status, stderr], [0, ""]);
  assert.match(stdout, /4 detents right.*\n.*at 127\.0\.0\.1:\d+:\n\n52 00 00 00 01 (00 ){4} {2}R/);
  const events = [...stdout.matchAll(/(\w) value (\d)/g)].map(([, letter, value]) =>
    letter + value
  );
  assert.equal(events.join(" "), "R1 R2 R3 R4 C4 L3 L2 L1 C1");
});
