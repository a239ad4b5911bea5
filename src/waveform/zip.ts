// Just enough of ZIP for sigrok's sessions. A streaming unzipper would not do: the entries must be
// read in an order of ours, their sizes known before unpacking, and their checksums checked.
import { Readable } from "node:stream";
import { crc32, createInflateRaw } from "node:zlib";
import { InputError, quote } from "../errors.ts";

const END_SIGNATURE = 0x06054b50, ENTRY_SIGNATURE = 0x02014b50;
const END_SIZE = 22, ENTRY_SIZE = 46, LOCAL_SIZE = 30;
const STORED = 0, DEFLATED = 8;
const MOST_DIRECTORY = 1 << 24;
const CHUNK = 1 << 16;

export interface Entry {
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

async function readAt(file: Deno.FsFile, offset: number, length: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(length);
  await file.seek(offset, Deno.SeekMode.Start);
  for (let at = 0; at < length;) {
    const count = await file.read(bytes.subarray(at));
    if (count === null) throw damaged("it is cut short");
    at += count;
  }
  return bytes;
}

export async function listEntries(file: Deno.FsFile): Promise<Entry[]> {
  const { size } = await file.stat();
  const tailSize = Math.min(size, END_SIZE + 0xffff);
  const tail = new DataView((await readAt(file, size - tailSize, tailSize)).buffer);
  let end = tailSize - END_SIZE;
  while (end >= 0 && tail.getUint32(end, true) !== END_SIGNATURE) end--;
  if (end < 0) throw damaged("it is cut short");
  const count = tail.getUint16(end + 10, true);
  const length = tail.getUint32(end + 12, true);
  const start = tail.getUint32(end + 16, true);
  if (count === 0xffff || start === 0xffffffff || length > MOST_DIRECTORY) {
    throw new InputError("the limit for an archive is 65,534 entries and 4 GiB");
  }

  const bytes = await readAt(file, start, length);
  const view = new DataView(bytes.buffer);
  let at = 0;
  const u16 = (field: number) => view.getUint16(at + field, true);
  const u32 = (field: number) => view.getUint32(at + field, true);
  return Array.from({ length: count }, () => {
    if (at + ENTRY_SIZE > length || u32(0) !== ENTRY_SIGNATURE) throw damaged("a bad directory");
    const entry = {
      name: new TextDecoder().decode(bytes.subarray(at + ENTRY_SIZE, at + ENTRY_SIZE + u16(28))),
      method: u16(10),
      crc: u32(16),
      packed: u32(20),
      size: u32(24),
      offset: u32(42),
    };
    at += ENTRY_SIZE + u16(28) + u16(30) + u16(32);
    return entry;
  });
}

async function* packedBytes(file: Deno.FsFile, entry: Entry): AsyncGenerator<Uint8Array> {
  const local = new DataView((await readAt(file, entry.offset, LOCAL_SIZE)).buffer);
  const start = entry.offset + LOCAL_SIZE + local.getUint16(26, true) + local.getUint16(28, true);
  for (let at = 0; at < entry.packed; at += CHUNK) {
    yield await readAt(file, start + at, Math.min(CHUNK, entry.packed - at));
  }
}

/** An entry's content, never more of it than the directory says. */
export async function* unpack(file: Deno.FsFile, entry: Entry): AsyncGenerator<Uint8Array> {
  const name = quote(entry.name);
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new InputError(`${name} is packed by method ${entry.method}; only deflate is supported`);
  }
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
