import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { describe, it } from "node:test";
import { run } from "../../tools/script.ts";
import { MAX_PREAMBLE } from "../../src/waveform/limits.ts";
import { sketch } from "../../src/waveform/sketch.ts";
import { linesOf } from "../../src/waveform/text.ts";
import { toVcd } from "../../tools/vcd.ts";
import {
  CORPUS,
  edgesIn,
  eventsOf,
  fc,
  gpiomonLines,
  letters,
  tempFile,
  without,
} from "../support.ts";
import { brief, EXPECTED, session, TEXTS } from "./samples.ts";

async function decoded(content, options) {
  return brief(eventsOf(await edgesIn(tempFile(content), options)));
}

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED = {
  "as it is": (text) => text,
  "with a BOM and CRLF": (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`,
  "with CR": (text) => text.replaceAll("\n", "\r"),
  "in UTF-16": (text) => utf16(`\ufeff${text}`),
  "in big-endian UTF-16 with no BOM": (text) => utf16(text).swap16(),
  "in Latin-1": (text) => Buffer.from(text, "latin1"),
  "under a title, with blank lines": (text) => `Knob, take 2\n\n${text.replaceAll("\n", "\n \n")}`,
  "with no last line break": (text) => text.trimEnd(),
};
const rows = (text, change) => text.replace(/^.+$/gm, change);
const SAVED_TABLES = {
  "with semicolons and decimal commas": (text) =>
    rows(text, (row) => row.replaceAll(",", ";").replace(/(?<=\d)\./g, ",")),
  "with tabs": (text) => rows(text, (row) => row.replaceAll(",", "\t")),
  "with quotes and empty rows": (text) =>
    rows(text, (row) => `"${row.replaceAll(",", '","')}"\n,,,`),
};

describe("the same signal gives the same events", () => {
  for (const [format, text] of Object.entries(TEXTS)) {
    it(`in ${format}, however it was saved`, async () => {
      const ways = { ...SAVED, .../CSV|Saleae/.test(format) && SAVED_TABLES };
      for (const [way, save] of Object.entries(ways)) {
        const events = await decoded(save(text)).catch((error) => error.message);
        assert.deepEqual(events, EXPECTED, `${way}: ${events}`);
      }
    });
  }

  it("in sigrok's sessions, of both layouts and any sample size", async () => {
    for (const width of [1, 2, 3, 4, 8]) {
      assert.deepEqual(await decoded(session(width)), EXPECTED);
      assert.deepEqual(await decoded(session(width, 251)), EXPECTED);
    }
  });

  it("when gpiomon prints neighbouring edges out of order", async () => {
    const lines = gpiomonLines("abAB".repeat(2000));
    for (let i = 1; i + 1 < lines.length; i += 2) {
      [lines[i], lines[i + 1]] = [lines[i + 1], lines[i]];
    }
    const events = eventsOf(await edgesIn(tempFile(lines.join(""))), { edgesPerDetent: 1 });
    // The first edge comes before DT has a level.
    assert.equal(letters(events), "L".repeat(7999));
  });

  it("when gpiomon first shows the button long after the knob", async () => {
    const text = gpiomonLines(`${"baBA".repeat(1000)} 50s 50S`);
    assert.deepEqual((await decoded(text.join(""))).slice(-2), ["R1000+20", "C1000+50"]);
  });

  it("with the option that an ambiguous file asks for", async () => {
    const noUnit = TEXTS["CSV in µs"].replace(" [µs]", "");
    await assert.rejects(decoded(noUnit), /--time-unit/);
    assert.deepEqual(await decoded(noUnit, { timeUnit: "us" }), EXPECTED);
    const noRate = TEXTS["sigrok CSV"].replace(/; Samplerate.*/, "");
    await assert.rejects(decoded(noRate), /--samplerate/);
    assert.deepEqual(await decoded(noRate, { samplerate: 1e4 }), EXPECTED);
    assert.deepEqual(await decoded(TEXTS["oscilloscope CSV"], { threshold: 1.2 }), EXPECTED);
  });

  it("through sigrok-cli, from what `record` wrote", { skip: without("sigrok-cli") }, async () => {
    const recorded = `${CORPUS}recorded-bounce.vcd`;
    const expected = brief(eventsOf(await edgesIn(recorded)));
    let input = ["-I", "vcd", "-i", recorded];
    for (const format of ["csv", "srzip", "vcd", "csv:time=true:dedup=true:label=channel"]) {
      const output = tempFile();
      await run("sigrok-cli", ...input, "-O", format, "-o", output);
      // Only from a session does sigrok know the times to write.
      if (format === "srzip") input = ["-i", output];
      assert.deepEqual(brief(eventsOf(await edgesIn(output))), expected, format);
    }
  });
});

describe("an analogue channel", () => {
  const scope = (value) =>
    `Time,A,B\n${Array.from({ length: 400 }, (_, i) => `${i / 1e3},${value(i)}`).join("\n")}`;

  it("that never switches has no edges, whatever its noise", async () => {
    const noise = (i) => Math.sin(i * i) / 10;
    for (const level of [0, 3.3]) {
      const text = scope((i) => [i < 200 ? 3.3 : 0.1, level + noise(i)]);
      const edges = await edgesIn(tempFile(text));
      assert.deepEqual(edges.filter(({ line }) => line === 1).map((e) => e.level), [level && 1]);
    }
  });

  it("keeps its level while it wavers about the middle", async () => {
    const volts = (i) => i < 150 ? 3.3 : i < 170 ? 1.65 + (i % 2 ? 0.4 : -0.4) : 0;
    for (const options of [{}, { threshold: 1.65 }]) {
      const edges = await edgesIn(tempFile(scope((i) => [volts(i), 3.3])), options);
      assert.deepEqual(edges.slice(2), [{ time: 170e6, line: 0, level: 0 }]);
    }
  });

  it("has one edge on a slow, noisy slope", async () => {
    const slope = (i) => Math.min(3.3, Math.max(0, (i - 150) / 30)) + (i % 2) * 0.5;
    assert.equal((await edgesIn(tempFile(scope((i) => [slope(i), 3.3])))).length, 3);
  });
});

describe("channels", () => {
  async function eventsWith(header, options) {
    const padding = header.split(",").length > 3 ? ",0" : "";
    const text = TEXTS["Saleae Logic 2"].replaceAll("\n", `${padding}\n`).replace(
      /.*/,
      `Time [s],${header}`,
    );
    return letters(eventsOf(await edgesIn(tempFile(text), options)));
  }

  it("are found by name, then by GPIO number, then by order", async () => {
    assert.equal(await eventsWith("dt,Clk,sw,D"), "LLCR");
    assert.equal(await eventsWith("B,A,x,y"), "LLR");
    assert.equal(await eventsWith("27,17,22,4"), "LLCR");
    assert.equal(await eventsWith("6,5,4,3", { pins: [5, 6, 4] }), "LLCR");
    assert.equal(await eventsWith("p,q,r"), "RRCL");
  });

  it("can be chosen", async () => {
    assert.equal(await eventsWith("p,q,r,s", { clk: "Q", dt: "p", sw: "r" }), "LLCR");
    assert.equal(await eventsWith("CLK,DT,SW", { sw: "none" }), "RRL");
  });

  it("are listed when the choice is open or wrong", async () => {
    await assert.rejects(eventsWith("p,q,r,s"), /--clk, --dt and --sw: "p", "q", "r", "s"/);
    await assert.rejects(eventsWith("p,q,r", { dt: "z" }), /--dt "z" names no channel.*"p"/);
    await assert.rejects(eventsWith("p,p,r", { clk: "p" }), /more than one/);
    await assert.rejects(eventsWith("p,q,r", { clk: "p", dt: "p" }), /another line's channel/);
  });
});

it("lines do not depend on where the bytes are split", async () => {
  const text = fc.array(fc.constantFrom("a", "µ", "\n", "\r\n", "\r")).map((a) =>
    `ab${a.join("")}`
  );
  await fc.assert(fc.asyncProperty(text, fc.boolean(), async (text, wide) => {
    const bytes = [...wide ? utf16(text) : Buffer.from(text)].map((byte) => Uint8Array.of(byte));
    const got = (await Array.fromAsync(linesOf(bytes))).flatMap(({ lines }) => lines);
    assert.deepEqual(got, text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/));
  }));
});

describe("a written VCD", () => {
  it("replays to the same events, lost edges included", async () => {
    const at = (ms, line, level) => ({ time: ms * 1e6, line, level });
    const edges = [
      ...sketch("s baB"),
      ...[at(30, 0, null), at(30, 1, null), at(40, 0, 1), at(40, 1, 1), at(90, 2, 1)],
      ...sketch("100abAB").slice(3),
    ];
    const options = { buttonEvents: ["press", "release"] };
    const read = await edgesIn(tempFile(toVcd(edges, "")));
    assert.equal(letters(eventsOf(edges, options)), "CUL");
    assert.deepEqual(eventsOf(read, options), eventsOf(edges, options));
  });

  it("keeps its comment a comment", async () => {
    const edges = sketch("baBA");
    assert.deepEqual(await edgesIn(tempFile(toVcd(edges, "$end\n$var \x1b"))), edges);
  });
});

it("each line's first level counts from the start, however late the file gives it", async () => {
  const names = ["CLK", "DT", "SW"].map((name, i) => `$var wire 1 ${"abs"[i]} ${name} $end`);
  const presses = Array.from({ length: 20_000 }, (_, i) => `#${10 + i}\n${i % 2}s`);
  const lines = ["$timescale 1 ms $end", ...names, "$enddefinitions $end", "#0", "#5\n1b"];
  const edges = await edgesIn(tempFile([...lines, ...presses, "#30000\n1a\n"].join("\n")));
  assert.deepEqual(edges.slice(0, 3).map(({ time, line }) => [time, line]), [[0, 0], [0, 1], [
    0,
    2,
  ]]);
});

it("text with no data names the limit on its length only if it passes that", async () => {
  const reason = (count) =>
    edgesIn(tempFile("some words\n".repeat(count))).catch(({ message }) => message);
  assert.match(await reason(3), /no data in a known format \(.*\)$/);
  assert.match(await reason(MAX_PREAMBLE + 5), /the limit is \d+ lines before the data/);
});
