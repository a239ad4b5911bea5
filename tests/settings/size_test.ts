// Very large files, each made of one repeated piece. They are read in a moment, and would take many
// minutes each if any step of reading were quadratic.
import assert from "node:assert/strict";
import { it } from "node:test";
import { read } from "./files.ts";

const SIZE = 1 << 19;
const LONG = "x".repeat(600);
const repeated = (piece) => piece.repeat(SIZE / piece.length);

it("one huge value is read, or is refused by its line", () => {
  for (const piece of ["a", " ", "#", "RENC_", "://"]) {
    for (const start of ["RENC_EXEC=", "RENC_STPE=", "OTHER='", ""]) {
      assert.equal(read(`RENC_STEP=2\n${start}x${repeated(piece)}@x`).step, 2);
    }
    for (
      const start of ["RENC_VOLUME_MAX=x", "RENC_KEYS=R=", "RENC_VOLUME=mpd://"]
    ) {
      assert.throws(() => read(`${start}${repeated(piece)}@x y@!`), /line 1, must be/);
    }
  }
});

it("hundreds of damaged lines are read, and the setting after them counts", () => {
  for (const line of [`RENC_CHIP=${LONG}\\\n`, `OTHER="""${LONG}\n`, `RENC_EXEC='"${LONG}\n`]) {
    assert.equal(read(`${repeated(line)}RENC_STEP=2\n`).step, 2);
  }
});

it("a file may have 2,000 lines that are not comments, and one with more is refused", () => {
  for (const line of [(i) => `N${i}=1\n`, (i) => `RENC_N${i}=1\n`, (i) => `word${i}\n`]) {
    const lines = (length) => Array.from({ length }, (_, i) => line(i)).join("");
    assert.equal(read(`${"# note\n".repeat(9000)}${lines(1999)}RENC_STEP=2`).step, 2);
    for (const count of [2001, 70_000]) {
      assert.throws(() => read(lines(count)), /^InputError: F is over the limit of 2000 lines/);
    }
  }
});
