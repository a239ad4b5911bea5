import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { describe, it } from "node:test";
import { InputError } from "../../src/errors.ts";
import { edgesIn, eventsOf, fc, tempFile } from "../support.ts";
import { brief, EXPECTED, metadata, session, TEXTS, zip } from "./samples.ts";

const refused = (content, reason) => assert.rejects(edgesIn(tempFile(content)), reason);

describe("a broken line is named", () => {
  const cases = [
    ["VCD", 2, "$timescale 1 parsec $end"],
    ["VCD", 4, "$var wire 1 a $end"],
    ...["#5", "#12x", "#", "1q", "2a", "hello", "$var", "b12 a"].map((text) => ["VCD", 17, text]),
    ...["0.01,1,1,1", "x,1,1,1", "0.1,1,1", "0.1,1,,1", "0.1,1,2,1", "0,1,1,1,1", "1e999,1,1,1"]
      .map((text) => ["Saleae Logic 2", 6, text]),
    ["Saleae Logic 2", 2, "oops,1,1,1"],
    ["Saleae Logic 2", 2, "#DIV/0!,1,1,1"],
    ["Saleae Logic 2", 7, "#DIV/0!,1,1,1"],
    ["Saleae Logic 2", 2, "0,000,1,1,1"],
    ["oscilloscope CSV", 9, "-9.94e-02,3.3,n/a,3.3"],
    ["sigrok CSV", 9, "1,1"],
    ["gpiomon 1", 1, "event: FALLING EDGE offset: 27 timest"],
    ["gpiomon 2", 1, "n/a\tfalling\tgpiochip0 27"],
    ["gpiomon 2", 3, "52.1\tfalling\t*gpiochip0 17"],
    ["gpiomon 2", 3, "52.1\tsideways\tgpiochip0 17"],
    ["gpiomon 2", 3, "51.0\tfalling\tgpiochip0 27"],
  ];
  for (const [format, number, text] of cases) {
    it(`${format}: ${text}`, () => {
      const lines = TEXTS[format].split("\n").with(number - 1, text);
      return refused(lines.join("\n"), new RegExp(`: line ${number}: `));
    });
  }

  it("a number with a thousands mark", () => {
    return refused("Time [ms];A;B\n0,5;1;1\n1.000;1;0\n", /line 3: "1.000" has "."/);
  });
});

describe("a file is refused with its cause", () => {
  const samples = Buffer.alloc(100);
  const cases = {
    "the file is empty": " \n",
    "the same time": "Time [s],A,B\n0,1,1\n0,1,0\n0,0,0\n",
    "no data in a known format": "Dear diary,\nnothing turned.\n",
    "ends before \\$enddefinitions": "$timescale 1 us $end\n",
    "has no \\$end": `${TEXTS["VCD"]}$comment and so`,
    "no \\$timescale": TEXTS["VCD"].replace(/\$timescale.*/, ""),
    "a time column for each channel": "Time[s], A, Time[s], B\n0.0, 1, 0.0, 1\n",
    "line 1: longer than the limit": "x".repeat(1 << 21),
    "the limit is 4096 channels": `${"$var wire 1 a b $end\n".repeat(5000)}`,
    "limit is 4096": `0.5${",1".repeat(5000)}\n`,
    "limit of 2 GiB": zip([metadata(1), ["logic-1", samples, 2 ** 31 + 1]]),
    "fails its checksum": zip([metadata(1), ["logic-1", Buffer.alloc(1 << 24), 100]]),
    "no sample rate": zip([metadata(1, ""), ["logic-1", samples]]),
    "part 2 of the samples is missing": zip([metadata(1), ["logic-1-1", samples], [
      "logic-1-3",
      samples,
    ]]),
    "middle of a sample": zip([metadata(3), ["logic-1", samples]]),
    "not a sigrok session": zip([["sheet.xml", samples]]),
    "cut short": session(1).subarray(0, 200),
  };
  for (const [cause, content] of Object.entries(cases)) {
    it(cause, () => refused(content, new RegExp(cause)));
  }
});

describe("damaged input gives a result or a clear error", () => {
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 4 }),
    fc.constantFrom("\n", ",", ";", '"', "$end", "#", "-", "e9", "9".repeat(400), " ", "$comment")
      .map((text) => Buffer.from(text)),
  );
  const damage = fc.array(fc.tuple(fc.oneof(fc.nat(300), fc.nat()), fc.nat(12), junk), {
    minLength: 1,
  });

  function damaged(content, cuts) {
    return cuts.reduce((bytes, [where, length, junk]) => {
      const at = where % (bytes.length + 1);
      return Buffer.concat([bytes.subarray(0, at), junk, bytes.subarray(at + length)]);
    }, Buffer.from(content));
  }

  async function outcome(bytes) {
    try {
      return await edgesIn(tempFile(bytes));
    } catch (error) {
      assert.ok(error instanceof InputError, error.stack);
    }
  }

  for (const [format, text] of Object.entries(TEXTS)) {
    it(format, () =>
      fc.assert(fc.asyncProperty(damage, async (cuts) => {
        const edges = await outcome(damaged(text.slice(0, 3000), cuts)) ?? [];
        assert.ok(
          edges.every(({ time }, i) => time >= (edges[i - 1]?.time ?? 0) && time < Infinity),
        );
      })));
  }

  it("a session is never misread", () => {
    const flip = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 255 }));
    return fc.assert(
      fc.asyncProperty(flip, async ([where, bits]) => {
        const bytes = session(1, 1000);
        bytes[where % bytes.length] ^= bits;
        const edges = await outcome(bytes);
        if (edges) assert.deepEqual(brief(eventsOf(edges)), EXPECTED);
      }),
      { numRuns: 300 },
    );
  });
});
