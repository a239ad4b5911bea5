// `replay -` behind a program that goes on running, as gpiomon does.
import assert from "node:assert/strict";
import { it } from "node:test";
import { openWaveform } from "../../src/cli/waveform_flags.ts";
import { readGpiomon } from "../../src/waveform/gpiomon.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { toVcd } from "../../tools/vcd.ts";
import { makeCard, needsCard } from "../outputs/card.ts";
import {
  eventsOf,
  eventually,
  gpiomonLines,
  knob,
  letters,
  pipeline,
  settingsOf,
  start,
  tempFile,
} from "../support.ts";

const lettersIn = ({ stdout }) => stdout.match(/[A-Z](?= value)/g)?.join("") ?? "";

it("each event comes when it is due, on any pins, and says which were taken", async () => {
  const lines = gpiomonLines("s 50S 100baBA 900s", [5, 6, 4]);
  await using replay = start(["replay", "-", "--button-events", "press,hold", "--hold-ms", "200"]);
  await replay.write(lines.slice(0, 2).join(""));
  await replay.write(lines.slice(2, 6).join(""));
  await replay.printed(/R value 1/);
  await replay.write(lines[6]);
  await eventually(() => lettersIn(replay), "CRCH");
  await eventually(() => replay.stderr, /note: took "5" as CLK \(by order\), "6" as DT.*"4" as SW/);
});

it("a press comes before the knob was ever turned, and a late button is found", async () => {
  await using first = start(["replay", "-"]);
  await first.write(gpiomonLines("s", [17, 27, 22])[0]);
  await first.printed(/C value 0/);

  const lines = gpiomonLines("baBA 500s", [5, 6, 4]);
  await using late = start(["replay", "-"]);
  await late.write(lines.slice(0, 4).join(""));
  await late.printed(/R value 1/);
  await late.write(lines[4]);
  await late.printed(/C value 1/);
  await eventually(() => late.stderr, /"4" as SW/);
});

it("close edges may come out of order, in separate reads", async () => {
  const lines = gpiomonLines("baBA b a .05B A", [17, 27]);
  async function* reads() {
    for (const [i, index] of [0, 1, 2, 3, 4, 6, 5, 7].entries()) {
      yield { lines: [lines[index].trim()], first: i + 1 };
    }
  }
  const batches = await Array.fromAsync(readGpiomon(reads(), { pins: [17, 27, 22] }, true));
  assert.equal(letters(eventsOf(batches.flatMap(({ edges }) => edges))), "RR");
});

it("a backlog is sent at once, and only later turns move the volume", needsCard, async () => {
  const card = makeCard([{ name: "PCM" }]);
  const lines = gpiomonLines(`${"3600000baBA".repeat(30)} 3600000abAB`);
  const flags = ["--send", "--listener-address", "none", "--volume", "alsa"];
  await using replay = start(["replay", "-", ...flags], card.env);
  await replay.write(lines.slice(0, -4).join(""));
  await replay.printed(/R value 30/);
  await replay.printed(/dropped/);
  await replay.write(lines.slice(-4).join(""));
  await card.shows("PCM", 49);
});

it("the first turns move the volume, though a blip came long before them", needsCard, async () => {
  const card = makeCard([{ name: "PCM" }]);
  const flags = ["--send", "--listener-address", "none", "--volume", "alsa"];
  await using replay = start(["replay", "-", ...flags], card.env);
  await replay.write(gpiomonLines("a .1A 9000baBA baBA").join(""));
  await card.shows("PCM", 52);
});

it("only a table or a log gets the allowance for a microcontroller's clock", async () => {
  const texts = [
    ["millis,CLK,DT\n0,1,1\n1,1,0\n2,0,0\n", true],
    [gpiomonLines("baBA").join(""), false],
    [toVcd(sketch("baBA"), ""), false],
  ];
  for (const [text, expected] of texts) {
    let isTable = false;
    await Array.fromAsync(openWaveform(tempFile(text), settingsOf(), {}, () => isTable = true));
    assert.equal(isTable, expected, text);
  }
});

it("what gpiomon says through ssh -tt is shown, before any edge and after some", async () => {
  const said = (text) => pipeline(`cat ${tempFile(text)} | "$@" replay -`);
  const complaints = [
    "gpiomon: unable to request lines on chip '/dev/gpiochip0': Device or resource busy",
    "/usr/bin/gpiomon: error waiting for events: Device or resource busy",
    "bash: line 1: gpiomon: command not found",
  ];
  await Promise.all(complaints.map(async (complaint) => {
    const { status, stderr } = await said(`Welcome\r\n${complaint}\r\n`);
    assert.deepEqual([status, stderr.endsWith(`: ${complaint}\n`)], [2, true], stderr);
  }));
  const edges = gpiomonLines("baBA").join("");
  assert.match(
    (await said(`${edges}gpiomon: No such device\r\n`)).stderr,
    /note: gpiomon: No such/,
  );
  assert.equal((await said(`pi@zero:~ $ gpiomon 17 27\n${edges}`)).stderr, "");
});

it("a live log with no times moves the volume with every turn", needsCard, async () => {
  const card = makeCard([{ name: "PCM" }]);
  const flags = ["--send", "--listener-address", "none", "--volume", "alsa", "--samplerate", "1"];
  await using replay = start(["replay", "-", ...flags], card.env);
  await replay.write(`CLK,DT\n1,1\n${"1,0\n0,0\n0,1\n1,1\n".repeat(10)}1,1\n`);
  await card.shows("PCM", 60);
});

it("a pipe in which only one line ever changes says so while it is open", async () => {
  await using replay = start(["replay", "-"]);
  await replay.write(gpiomonLines("aA".repeat(10)).join(""));
  await replay.printed(/only line 17 has changed/);
});

for (const signal of ["SIGINT", "SIGTERM"]) {
  it(`${signal} ends it with exit 0, while its input is open`, async () => {
    await using replay = start(["replay", "-"]);
    await replay.write(gpiomonLines("baBA", [5, 6]).join(""));
    await replay.printed(/R value 1/);
    await replay.signal(signal);
    assert.equal(await replay.ended(), 0);
  });
}

it("a replay with clicks alone says why, unless CLK and DT never move", async () => {
  const noteFor = async (text) =>
    (await knob(["replay", tempFile(toVcd(sketch(text), ""))])).stderr;
  assert.match(await noteFor("b 30s 30B 30S ".repeat(3)), /note: no turns: CLK never changes; /);
  assert.equal(await noteFor("30s 30S ".repeat(3)), "");
  assert.equal(await noteFor("30s bB 30S 30s 30S"), "");
});

it("a replay with no events says why", async () => {
  const reasons = [
    ["aAaA", /DT never changes.*--clk/],
    ["", /CLK and DT never change;/],
    ["s .5S", /only SW changes/],
    ["a0b A0B a0b A0B", /same moments.*too coarse/],
    ["a.01A b.01B ".repeat(4), /too short.*unit of the times/],
    ["aA bB aA bB", /never go through a whole detent/],
  ];
  await Promise.all(reasons.map(async ([text, reason]) => {
    const { status, stdout, stderr } = await knob(["replay", tempFile(toVcd(sketch(text), ""))]);
    assert.deepEqual([status, stdout], [0, ""]);
    assert.match(stderr, /^rotary-knob: note: no events: .*\n$/);
    assert.match(stderr, reason);
  }));
});
