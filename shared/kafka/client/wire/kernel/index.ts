export { allocate, allocateZeros, releaseFrom } from "../../../../kernel/arena";

const POLYNOMIAL: u32 = 0x82f63b78;

/** Table k gives a byte's effect k bytes later, so that the loop takes 16 bytes a step. */
const TABLES = memory.data(4 * 256 * 16, 4);
for (let byte: u32 = 0; byte < 256; byte++) {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (POLYNOMIAL & -(crc & 1));
  store<u32>(TABLES + 4 * byte, crc);
}
for (let i = 256; i < 256 * 16; i++) {
  store<u32>(TABLES + 4 * i, withByte(load<u32>(TABLES + 4 * (i - 256)), 0));
}

export function addBytes(before: u32, start: usize, end: usize): u32 {
  let crc = before;
  let at = start;
  for (; at + 16 <= end; at += 16) {
    // The bytes that the checksum so far does not touch need not wait for it.
    const rest = effectOfFour(at + 4, 8) ^ effectOfFour(at + 8, 4) ^ effectOfFour(at + 12, 0);
    const first = crc ^ load<u32>(at);
    const early = effectOf(first & 0xff, 15) ^ effectOf((first >> 8) & 0xff, 14);
    crc = rest ^ early ^ (effectOf((first >> 16) & 0xff, 13) ^ effectOf(first >> 24, 12));
  }
  for (; at < end; at++) crc = withByte(crc, load<u8>(at));
  return crc;
}

function effectOfFour(at: usize, later: u32): u32 {
  const early = effectOf(load<u8>(at), later + 3) ^ effectOf(load<u8>(at, 1), later + 2);
  return early ^ effectOf(load<u8>(at, 2), later + 1) ^ effectOf(load<u8>(at, 3), later);
}

function effectOf(byte: u32, later: u32): u32 {
  return load<u32>(TABLES + 1024 * later + 4 * byte);
}

function withByte(crc: u32, byte: u32): u32 {
  return (crc >> 8) ^ effectOf((crc ^ byte) & 0xff, 0);
}
