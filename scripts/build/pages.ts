// Whether an executable can be loaded by a kernel with 16 KB pages, as a Pi 5 has.

const PAGE = 16384;
const PT_LOAD = 1;
/** Where things lie in a 64-bit ELF header, and in one of its program headers. */
const FILE = { headersAt: 32, headerSize: 54, headerCount: 56 };
const SEGMENT = { type: 0, offset: 8, address: 16, size: 40 };

/** What is wrong with the segments of a 64-bit ELF file, if anything. */
export function faultOnLargePages(elf: Uint8Array): string | undefined {
  const view = new DataView(elf.buffer, elf.byteOffset);
  const long = (at: number) => Number(view.getBigUint64(at, true));
  const segments = Array.from(
    { length: view.getUint16(FILE.headerCount, true) },
    (_, i) => long(FILE.headersAt) + i * view.getUint16(FILE.headerSize, true),
  ).filter((at) => view.getUint32(at + SEGMENT.type, true) === PT_LOAD).map((at) => ({
    offset: long(at + SEGMENT.offset),
    start: long(at + SEGMENT.address),
    end: long(at + SEGMENT.address) + long(at + SEGMENT.size),
  })).sort((a, b) => a.start - b.start);

  for (const [i, { offset, start }] of segments.entries()) {
    const name = `the segment at 0x${start.toString(16)}`;
    if ((start - offset) % PAGE !== 0) return `${name} is not aligned to 16 KB`;
    // The kernel maps whole pages, so the later segment would overwrite the end of the earlier.
    if (i > 0 && segments[i - 1]!.end > start - start % PAGE) {
      return `${name} shares a 16 KB page with the one before it`;
    }
  }
}
