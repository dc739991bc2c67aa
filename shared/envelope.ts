import { crc32 } from "node:zlib";
import { PapersortError } from "./errors.js";
import { checkVersion } from "./formats.js";

/**
 * The wrapping of a binary format. Numbers are little-endian.
 *
 *     | magic: 4 letters | version: u16 | CRC-32 of the rest: u32 | header length: u32 |
 *     | header: JSON | body |
 */
export interface Format {
  magic: string;
  /** The newest, which is the one written. */
  version: number;
}

const VERSION_AT = 4;
const CHECKSUM_AT = 6;
const LENGTH_AT = 10;
const HEADER_AT = 14;

export function seal(format: Format, header: unknown, body: readonly Uint8Array[]): Buffer {
  const json = Buffer.from(JSON.stringify(header));
  const sealed = Buffer.concat([Buffer.alloc(HEADER_AT), json, ...body]);
  sealed.write(format.magic, "latin1");
  sealed.writeUInt16LE(format.version, VERSION_AT);
  sealed.writeUInt32LE(json.length, LENGTH_AT);
  sealed.writeUInt32LE(crc32(sealed.subarray(LENGTH_AT)), CHECKSUM_AT);
  return sealed;
}

export function hasMagic(format: Format, bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, VERSION_AT)) === format.magic;
}

/** Checks the bytes and takes them apart. `what` names them in errors; `remedy` ends the sentence. */
export function unseal<Header>(
  format: Format,
  bytes: Uint8Array,
  what: string,
  remedy = "restore it from a backup",
): { header: Header; body: Buffer } {
  const sealed = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const damaged = (how: string) => new PapersortError("damaged", `${what} ${how}; ${remedy}.`);
  if (sealed.length < HEADER_AT || !hasMagic(format, sealed)) {
    throw damaged("is damaged or of another kind");
  }
  checkVersion(what, sealed.readUInt16LE(VERSION_AT), format.version);
  if (sealed.readUInt32LE(CHECKSUM_AT) !== crc32(sealed.subarray(LENGTH_AT))) {
    throw damaged("is damaged: it fails its checksum");
  }
  const bodyAt = HEADER_AT + sealed.readUInt32LE(LENGTH_AT);
  const header: Header = JSON.parse(sealed.toString("utf8", HEADER_AT, bodyAt));
  return { header, body: sealed.subarray(bodyAt) };
}
