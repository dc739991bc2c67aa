// Strings, unescaped 16 bytes at a time. Each reader starts behind the opening quote.

import { allocate } from "../../../../shared/kernel/arena";
import { constant, isByte } from "../../../../shared/kernel/bytes";
import {
  ASCII_TEXT,
  KEY,
  LONGEST_RECORD,
  LONGEST_SHORT_TEXT,
  SHORT_TEXT,
  UTF8_TEXT,
} from "../tape";
import { at, emit, moveTo } from "./cursor";
import { escapeLength, unescapeAt } from "./escapes";
import { NO_SLOT, slotOf } from "./keys";

export const QUOTE = 0x22;
const BACKSLASH = 0x5c;
/** "__proto_", which `object[key] = value` might take for a prototype. */
const PROTO = (u64(0x5f6f746f) << 32) | 0x72705f5f;

export let shortTexts: usize = 0;
export let shortTextsEnd: usize = 0;
export let texts: usize = 0;
/** The latest text lies from `start` up to here. */
export let textsEnd: usize = 0;
let start: usize = 0;
let isAscii = true;

export function allocateTexts(): void {
  shortTexts = allocate(LONGEST_RECORD + 16);
  texts = allocate(LONGEST_RECORD + 16);
}

export function clearTexts(): void {
  shortTextsEnd = shortTexts;
  textsEnd = texts;
}

export function readText(): bool {
  if (!copyText()) return false;
  emitText();
  return true;
}

export function readKey(): bool {
  if (!copyText() || (textsEnd - start === 9 && load<u64>(start) === PROTO)) return false;
  const slot = slotOf(start, textsEnd - start);
  if (slot === NO_SLOT) emitText();
  else emit(KEY, start, textsEnd, slot);
  return true;
}

function emitText(): void {
  if (!isAscii || textsEnd - start > usize(LONGEST_SHORT_TEXT)) {
    emit(isAscii ? ASCII_TEXT : UTF8_TEXT, start, textsEnd);
    return;
  }
  emit(SHORT_TEXT, start, textsEnd, shortTextsEnd - shortTexts);
  v128.store(shortTextsEnd, v128.load(start));
  shortTextsEnd += textsEnd - start;
}

function copyText(): bool {
  let from = at;
  let to = textsEnd;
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
  start = textsEnd;
  textsEnd = to;
  isAscii = outsideAscii === 0;
  return true;
}

function needsCare(bytes: v128): v128 {
  const isControl = i8x16.eq(i8x16.min_u(bytes, constant(0x1f)), bytes);
  return v128.or(v128.or(isByte(bytes, u8(QUOTE)), isByte(bytes, u8(BACKSLASH))), isControl);
}
