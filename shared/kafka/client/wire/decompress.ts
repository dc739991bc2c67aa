import { createRequire } from "node:module";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";

type Snappy = () => { decompress(bytes: Buffer): Promise<Buffer> };

/** By the number in a batch's attributes. Each library loads when its codec is first met. */
const CODECS: Record<number, (bytes: Buffer) => Promise<Uint8Array>> = {
  1: promisify(gunzip),
  2: (bytes) => {
    const snappy: Snappy = createRequire(import.meta.url)("kafkajs-snappy");
    return snappy().decompress(bytes);
  },
  3: async (bytes) => (await import("lz4-napi")).decompressFrame(bytes),
  4: async (bytes) => (await import("fzstd")).decompress(bytes),
};

export async function decompress(codec: number, bytes: Buffer): Promise<Buffer> {
  const run = CODECS[codec];
  if (!run) throw new Error(`compression codec ${codec} is unknown`);
  const plain = await run(bytes);
  return Buffer.from(plain.buffer, plain.byteOffset, plain.length);
}
