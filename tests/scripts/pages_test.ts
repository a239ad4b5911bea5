import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { it } from "node:test";
import { faultOnLargePages } from "../../scripts/build/pages.ts";

/** The headers of an ELF file with segments of `[type, offset, address, size]`. */
function elf(...segments) {
  const bytes = Buffer.alloc(64 + 56 * segments.length);
  bytes.writeUInt32LE(64, 32);
  bytes.writeUInt16LE(56, 54);
  bytes.writeUInt16LE(segments.length, 56);
  segments.forEach((fields, i) =>
    [0, 8, 16, 40].forEach((at, field) => bytes.writeUInt32LE(fields[field], 64 + 56 * i + at))
  );
  return bytes;
}

const DATA = [1, 0x100, 0x10100, 0x4800];

it("segments on pages of their own pass, whatever other headers say", () => {
  assert.equal(
    faultOnLargePages(elf([1, 0x8000, 0x18000, 9], DATA, [4, 1, 0x10200, 9])),
    undefined,
  );
});

it("a segment that is aligned to 4 KB only is named", () => {
  assert.match(
    faultOnLargePages(elf(DATA, [1, 0x5000, 0x15000, 9])),
    /0x15000 shares a 16 KB page/,
  );
  assert.match(faultOnLargePages(elf(DATA, [1, 0x5000, 0x18000, 9])), /0x18000 is not aligned/);
});
