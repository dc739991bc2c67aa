import { Kernel } from "../../../wasm.js";

const PIECE_BYTES = 16_384;

let kernel: Kernel<{ addBytes(crc: number, start: number, end: number): number }> | undefined;
let room = 0;

/** CRC-32C (Castagnoli), which Kafka requires on each record batch and zlib does not have. */
export function crc32c(bytes: Uint8Array): number {
  if (!kernel) {
    kernel = new Kernel("shared/kafka/client/wire");
    room = kernel.call.allocate(PIECE_BYTES);
  }
  let crc = -1;
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = bytes.subarray(at, at + PIECE_BYTES);
    kernel.bytes.set(piece, room);
    crc = kernel.call.addBytes(crc, room, room + piece.length);
  }
  return ~crc >>> 0;
}
