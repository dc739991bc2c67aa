import { Decompress } from "fzstd";
import xxhash from "xxhash-wasm";
import { messageOf, PapersortError } from "../../../shared/errors.js";
import { checkExpansion } from "./expansion.js";
import { Feed } from "./feed.js";
import { MAX_STREAM_EXPANSION, MAX_ZSTD_WINDOW_BYTES, MEGABYTE } from "./limits.js";

const FRAME_MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE = 1;
const CHECKSUM_FLAG = 4;

/**
 * Decompresses Zstandard of any number of frames. The library would allocate any window, expand
 * all that it is given at once and check no sum, so it is handed one checked block at a time.
 */
export async function* unzstd(input: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  const reader = new ByteReader(input, name);
  const { create64 } = await xxhash();
  let unpacked = 0;
  while (await reader.hasMore()) {
    const magic = await reader.take(4);
    if (magic.readUInt32LE() >>> 4 === 0x184d2a5) {
      await reader.skip((await reader.take(4)).readUInt32LE());
      continue;
    }
    if (magic.readUInt32LE() !== FRAME_MAGIC) throw damaged(name, "a frame has no header");
    const { header, hasChecksum } = await frameHeader(reader, name);
    const hash = create64();
    for await (const piece of frameContent(reader, Buffer.concat([magic, header]), name)) {
      unpacked += piece.length;
      checkExpansion(name, reader.taken, unpacked, MAX_STREAM_EXPANSION);
      if (hasChecksum) hash.update(piece);
      yield piece;
    }
    if (!hasChecksum) continue;
    const checksum = (await reader.take(4)).readUInt32LE();
    if (checksum !== Number(hash.digest() & 0xffffffffn)) {
      throw damaged(name, "its checksum does not match");
    }
  }
}

/** RFC 8878, 3.1.1.1: flags, then the window, the dictionary and the content's size. */
async function frameHeader(reader: ByteReader, name: string) {
  const flags = (await reader.take(1)).readUInt8();
  const isOneSegment = (flags & 0x20) !== 0;
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6]!;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3]!;
  const rest = await reader.take((isOneSegment ? 0 : 1) + dictionaryBytes + sizeBytes);
  const window = isOneSegment
    ? rest.subarray(dictionaryBytes).reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (rest[0]! >> 3)) * (1 + (rest[0]! & 7) / 8);
  if (window > MAX_ZSTD_WINDOW_BYTES) {
    const fault = `${name} needs a Zstandard window past the limit of ${MAX_ZSTD_WINDOW_BYTES / MEGABYTE} MB`;
    throw new PapersortError("limit", `${fault}; pipe it in through \`zstd -dc --long=31\`.`);
  }
  // The sum is taken here, so the library must not wait for it.
  const header = Buffer.concat([Buffer.of(flags & ~CHECKSUM_FLAG), rest]);
  return { header, hasChecksum: (flags & CHECKSUM_FLAG) !== 0 };
}

async function* frameContent(reader: ByteReader, header: Buffer, name: string) {
  const output: Buffer[] = [];
  const decoder = new Decompress((piece) => output.push(Buffer.from(piece)));
  for (let isLast = false, before = header; !isLast; before = Buffer.alloc(0)) {
    const blockHeader = await reader.take(3);
    const bits = blockHeader.readUIntLE(0, 3);
    isLast = (bits & 1) === 1;
    if (bits >> 3 > MAX_BLOCK_BYTES) throw damaged(name, "a block is too large");
    const block = await reader.take(((bits >> 1) & 3) === REPEATED_BYTE ? 1 : bits >> 3);
    try {
      decoder.push(Buffer.concat([before, blockHeader, block]), isLast);
    } catch (error) {
      throw damaged(name, messageOf(error));
    }
    yield* output.splice(0);
  }
}

function damaged(name: string, detail: string): PapersortError {
  const fault = `The Zstandard file ${name} is damaged (${detail}), so not all of its records were read`;
  return new PapersortError("input", `${fault}; download or copy it again.`);
}

/** Takes exact numbers of bytes from a stream. */
class ByteReader {
  taken = 0;
  readonly #feed: Feed;
  readonly #name: string;
  #held: Buffer = Buffer.alloc(0);

  constructor(input: AsyncIterable<Buffer>, name: string) {
    this.#feed = new Feed(input);
    this.#name = name;
  }

  async hasMore(count = 1): Promise<boolean> {
    while (this.#held.length < count) {
      const piece = await this.#feed.next();
      if (this.#feed.failure && !piece) throw this.#feed.failure;
      if (!piece) return false;
      this.#held = Buffer.concat([this.#held, piece]);
    }
    return true;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.hasMore(count))) {
      const fault = `The Zstandard file ${this.#name} is cut short, so only the records before that point were read`;
      throw new PapersortError("input", `${fault}; download or copy it again.`);
    }
    const bytes = this.#held.subarray(0, count);
    this.#held = this.#held.subarray(count);
    this.taken += count;
    return bytes;
  }

  async skip(count: number): Promise<void> {
    for (let left = count; left > 0; left -= MEGABYTE) await this.take(Math.min(left, MEGABYTE));
  }
}
