// Strings, unescaped 16 bytes at a time. Each reader starts behind the opening quote.

import { allocate } from "../../../../shared/kernel/arena";
import {
  ASCII_TEXT,
  KEY_SLOT_BITS,
  KNOWN_KEY,
  LONGEST_RECORD,
  LONGEST_SHORT_TEXT,
  NEW_KEY,
  SHORT_TEXT,
  UTF8_TEXT,
} from "../tape";
import { at, emit, moveTo } from "./cursor";
import { escapeLength, unescapeAt } from "./escapes";

export const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const KEYS_BYTES = 16 << KEY_SLOT_BITS;
/** "__proto_", which `object[key] = value` might take for a prototype. */
const PROTO = (u64(0x5f6f746f) << 32) | 0x72705f5f;

export let shortTexts: usize = 0;
export let shortTextsEnd: usize = 0;
let longTexts: usize = 0;
/** The latest text lies from `start` up to `end`. */
let start: usize = 0;
let end: usize = 0;
let isAscii = true;
/** Recent keys, each padded with 0xff, which UTF-8 never holds. */
let keys: usize = 0;

export function allocateTexts(): void {
  shortTexts = allocate(LONGEST_RECORD + 16);
  longTexts = allocate(LONGEST_RECORD + 16);
  keys = allocate(KEYS_BYTES);
  forgetKeys();
}

export function forgetKeys(): void {
  memory.fill(keys, 0xfe, KEYS_BYTES);
}

export function clearTexts(): void {
  shortTextsEnd = shortTexts;
  end = longTexts;
}

export function readText(): bool {
  if (!copyText()) return false;
  emitText();
  return true;
}

export function readKey(): bool {
  if (!copyText() || (end - start === 9 && load<u64>(start) === PROTO)) return false;
  if (end - start <= 16) {
    const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
    const key = v128.or(v128.load(start), i8x16.ge_s(places, i8x16.splat(i8(end - start))));
    const folded = u64(i64x2.extract_lane(key, 0) + 31 * i64x2.extract_lane(key, 1));
    const slot = usize((u32(folded ^ (folded >> 29)) * 0x9e3779b1) >> (32 - KEY_SLOT_BITS));
    if (!v128.any_true(v128.xor(key, v128.load(keys + 16 * slot)))) {
      emit(KNOWN_KEY, slot, 0);
      return true;
    }
    v128.store(keys + 16 * slot, key);
    emit(NEW_KEY, slot, 0);
  }
  emitText();
  return true;
}

function emitText(): void {
  if (!isAscii || end - start > usize(LONGEST_SHORT_TEXT)) {
    emit(isAscii ? ASCII_TEXT : UTF8_TEXT, start, end);
    return;
  }
  const place = shortTextsEnd - shortTexts;
  emit(SHORT_TEXT, place, place + end - start);
  v128.store(shortTextsEnd, v128.load(start));
  shortTextsEnd += end - start;
}

function copyText(): bool {
  let from = at;
  let to = end;
  let outsideAscii = 0;
  for (;;) {
    const bytes = v128.load(from);
    v128.store(to, bytes);
    const stops = i8x16.bitmask(needsCare(bytes));
    if (stops === 0) {
      outsideAscii |= i8x16.bitmask(bytes);
      from += 16;
      to += 16;
      continue;
    }
    const plain = ctz(stops);
    outsideAscii |= i8x16.bitmask(bytes) & ~(-1 << plain);
    from += plain;
    to += plain;
    if (load<u8>(from) === QUOTE) break;
    const written = load<u8>(from) === BACKSLASH ? unescapeAt(from, to) : 0;
    if (written === 0) return false;
    outsideAscii |= written - 1;
    from += escapeLength(from, written);
    to += written;
  }
  moveTo(from + 1);
  start = end;
  end = to;
  isAscii = outsideAscii === 0;
  return true;
}

function needsCare(bytes: v128): v128 {
  const isMark = v128.or(i8x16.eq(bytes, i8x16.splat(0x22)), i8x16.eq(bytes, i8x16.splat(0x5c)));
  return v128.or(isMark, i8x16.lt_u(bytes, i8x16.splat(0x20)));
}
