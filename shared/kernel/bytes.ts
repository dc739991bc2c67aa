// Tests on 16 bytes at once.

const splats = memory.data(16 * 256, 16);
for (let byte = 0; byte < 256; byte++) v128.store(splats + 16 * byte, i8x16.splat(i8(byte)));

/** One byte 16 times. V8 builds a literal vector anew in each turn of a loop, which costs more than a load. */
export function constant(byte: u8): v128 {
  return v128.load(splats + 16 * byte);
}

export function isByte(bytes: v128, byte: u8): v128 {
  return i8x16.eq(bytes, constant(byte));
}

/** For bounds within ASCII. */
export function isBetween(bytes: v128, low: u8, high: u8): v128 {
  return v128.and(i8x16.gt_s(bytes, constant(low - 1)), i8x16.gt_s(constant(high + 1), bytes));
}
