// Gives each short key a slot, so that JavaScript makes its string only once.

import { allocate } from "../../../../shared/kernel/arena";
import { firstBytes } from "../../../../shared/kernel/masks";
import { KEY_SLOT_BITS, MOST_KEYS } from "../tape";

export const NO_SLOT = -1;
const SLOTS = 1 << KEY_SLOT_BITS;
/** UTF-8 holds neither this byte nor 0xff, with which keys are padded. */
const EMPTY: u8 = 0xfe;

export let keyCount = 0;
let keys: usize = 0;

export function allocateKeys(): void {
  keys = allocate(16 * SLOTS);
  forgetKeys();
}

export function forgetKeys(): void {
  memory.fill(keys, EMPTY, 16 * SLOTS);
  keyCount = 0;
}

export function slotOf(start: usize, length: usize): i32 {
  if (length > 16) return NO_SLOT;
  const key = v128.or(v128.load(start), v128.not(firstBytes(length)));
  const folded = u64(i64x2.extract_lane(key, 0) + 31 * i64x2.extract_lane(key, 1));
  let slot = i32((u32(folded ^ (folded >> 29)) * 0x9e3779b1) >> (32 - KEY_SLOT_BITS));
  while (load<u8>(keys + 16 * slot) !== EMPTY) {
    if (!v128.any_true(v128.xor(key, v128.load(keys + 16 * slot)))) return slot;
    slot = (slot + 1) & (SLOTS - 1);
  }
  if (keyCount === MOST_KEYS) return NO_SLOT;
  keyCount++;
  v128.store(keys + 16 * slot, key);
  return slot;
}
