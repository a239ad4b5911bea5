// Just enough of ZIP for sigrok's sessions. A streaming unzipper would not do: the entries must be
// read in numerical order, their sizes known before unpacking, and their checksums checked.
import { InputError, quote } from "../errors.ts";

const END_SIGNATURE = 0x06054b50, ENTRY_SIGNATURE = 0x02014b50;
const END_SIZE = 22, ENTRY_SIZE = 46, LOCAL_SIZE = 30;
const STORED = 0, DEFLATED = 8;
const MAX_DIRECTORY = 1 << 24;
const CHUNK = 1 << 16;

export interface ZipMember {
  readonly name: string;
  readonly method: number;
  readonly crc: number;
  readonly packed: number;
  readonly size: number;
  readonly offset: number;
}

function damaged(cause: string): InputError {
  return new InputError(`the archive is damaged: ${cause}`);
}

function readAt(file: Deno.FsFile, offset: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  file.seekSync(offset, Deno.SeekMode.Start);
  for (let at = 0; at < length;) {
    const count = file.readSync(bytes.subarray(at));
    if (count === null) throw damaged("it is cut short");
    at += count;
  }
  return bytes;
}

export function listEntries(file: Deno.FsFile): ZipMember[] {
  const { size } = file.statSync();
  const tailSize = Math.min(size, END_SIZE + 0xffff);
  const tail = new DataView(readAt(file, size - tailSize, tailSize).buffer);
  let end = tailSize - END_SIZE;
  while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
  if (end < 0) throw damaged("it is cut short");
  const count = tail.getUint16(end + 10, true);
  const length = tail.getUint32(end + 12, true);
  const start = tail.getUint32(end + 16, true);
  if (count === 0xffff || start === 0xffffffff || length > MAX_DIRECTORY) {
    throw new InputError("the limit for an archive is 65,534 entries and 4 GiB");
  }

  const bytes = readAt(file, start, length);
  const view = new DataView(bytes.buffer);
  let at = 0;
  const u16 = (field: number) => view.getUint16(at + field, true);
  const u32 = (field: number) => view.getUint32(at + field, true);
  const entries = Array.from({ length: count }, () => {
    if (at + ENTRY_SIZE > length || u32(0) !== ENTRY_SIGNATURE) {
      throw damaged("its list of entries is not valid");
    }
    const name = new TextDecoder().decode(bytes.subarray(at + ENTRY_SIZE).subarray(0, u16(28)));
    const offset = contentOffset(file, u32(42), name);
    const entry = { name, method: u16(10), crc: u32(16), packed: u32(20), size: u32(24), offset };
    at += ENTRY_SIZE + u16(28) + u16(30) + u16(32);
    return entry;
  });
  if (at !== length) throw damaged("its list of entries is not valid");
  return entries;
}

/**
 * Finds where an entry's content starts. Names have no checksum, and a damaged name would hide its
 * entry, so the name in the directory is also compared with the copy before the content.
 */
function contentOffset(file: Deno.FsFile, header: number, name: string): number {
  const local = new DataView(readAt(file, header, LOCAL_SIZE).buffer);
  const nameLength = local.getUint16(26, true);
  const localName = new TextDecoder().decode(readAt(file, header + LOCAL_SIZE, nameLength));
  if (localName !== name) throw damaged(`${quote(name)} is not where the directory says`);
  return header + LOCAL_SIZE + nameLength + local.getUint16(28, true);
}

async function* packedBytes(file: Deno.FsFile, entry: ZipMember): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < entry.packed; at += CHUNK) {
    yield readAt(file, entry.offset + at, Math.min(CHUNK, entry.packed - at));
  }
}

/** Yields an entry's content. Throws if the size or the checksum differs from the directory's. */
export async function* unpack(file: Deno.FsFile, entry: ZipMember): AsyncGenerator<Uint8Array> {
  const name = quote(entry.name);
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new InputError(`${name} is packed by method ${entry.method}; only deflate is supported`);
  }
  // Imported here and not at the top, so that the bundled daemon does not load them at its start.
  const { Readable } = await import("node:stream");
  const { crc32, createInflateRaw } = await import("node:zlib");
  let chunks: AsyncIterable<Uint8Array> = packedBytes(file, entry);
  if (entry.method === DEFLATED) {
    const inflate = createInflateRaw({ chunkSize: CHUNK });
    chunks = Readable.from(chunks).on("error", (error) => inflate.destroy(error)).pipe(inflate);
  }
  let size = 0;
  let crc = 0;
  try {
    for await (const chunk of chunks) {
      size += chunk.length;
      if (size > entry.size) break;
      crc = crc32(chunk, crc);
      yield chunk;
    }
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`${name} does not unpack`);
  }
  if (size !== entry.size || crc !== entry.crc) throw damaged(`${name} fails its checksum`);
}
