const ONES_THEN_ZEROS = memory.data<i64>([-1, -1, 0, 0]);

/** Ones in so many bytes, up to 16, and then zeros. */
export function firstBytes(length: usize): v128 {
  return v128.load(ONES_THEN_ZEROS + 16 - length);
}
