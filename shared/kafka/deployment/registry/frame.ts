/**
 * The Schema Registry's framing. No JSON text starts with a zero byte.
 *
 *     | 0 | schema id: u32, big-endian | payload |
 */
export const FRAME_BYTES = 5;

export function isFramed(bytes: Uint8Array): boolean {
  return bytes.length >= FRAME_BYTES && bytes[0] === 0;
}

export function frameFor(schemaId: number): Buffer {
  const frame = Buffer.alloc(FRAME_BYTES);
  frame.writeUInt32BE(schemaId, 1);
  return frame;
}

export function schemaIdOf(bytes: Buffer): number {
  return bytes.readUInt32BE(1);
}

/** A framed record's content, or why it has none. `json` comes from a JSON Schema producer. */
export type Unframed = { value: unknown } | { json: Buffer } | { fault: string };
