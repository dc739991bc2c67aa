// The place in the record, and the tape being written.

import { allocate } from "../../../../shared/kernel/arena";
import { ENTRY_LENGTH, LONGEST_RECORD } from "../tape";

export let record: usize = 0;
export let tape: usize = 0;
export let at: usize = 0;
let tapeEnd: usize = 0;

export function allocateCursor(): void {
  record = allocate(LONGEST_RECORD + 32);
  tape = allocate(4 * ENTRY_LENGTH * (LONGEST_RECORD + 3));
}

export function rewind(length: usize): void {
  // No JSON holds a zero byte, so every loop stops at this one.
  store<u8>(record + length, 0);
  at = record;
  tapeEnd = tape + 4 * ENTRY_LENGTH;
}

export function moveTo(address: usize): void {
  at = address;
}

/** The next byte that is no white space. */
export function peek(): u32 {
  let byte: u32 = load<u8>(at);
  while (byte <= 0x20 && (byte === 0x20 || byte === 0x09 || byte === 0x0a || byte === 0x0d)) {
    byte = load<u8>(++at);
  }
  return byte;
}

/** Passes the next byte if it is this one. */
export function take(byte: u32): bool {
  if (peek() !== byte) return false;
  at++;
  return true;
}

/** Gives the entry's address. */
export function emit(tag: i32, first: usize, second: usize, third: usize = 0): usize {
  const entry = tapeEnd;
  store<i32>(entry, tag);
  store<usize>(entry, first, 4);
  store<usize>(entry, second, 8);
  store<usize>(entry, third, 12);
  tapeEnd += 4 * ENTRY_LENGTH;
  return entry;
}

/** Completes the entry of an array or an object, once all that is in it has been read. */
export function close(entry: usize, count: i32): void {
  store<i32>(entry, count, 4);
  store<usize>(entry, (tapeEnd - tape) / 4, 8);
}
