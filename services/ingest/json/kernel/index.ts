// Checks one JSON object and writes its tape. It refuses whatever is faulty or unusual.

import { ARRAY, BOOLEAN, NULL, OBJECT } from "../tape";
import { allocateCursor, at, emit, moveTo, peek, record, rewind, take, tape } from "./cursor";
import { readNumber } from "./numbers";
import {
  allocateTexts,
  clearTexts,
  forgetKeys,
  QUOTE,
  readKey,
  readText,
  shortTexts,
  shortTextsEnd,
} from "./texts";

export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";

const OPEN_BRACE = 0x7b;
const CLOSE_BRACE = 0x7d;
const OPEN_BRACKET = 0x5b;
const CLOSE_BRACKET = 0x5d;
const COMMA = 0x2c;
const COLON = 0x3a;
const WORD_NULL = 0x6c6c756e;
const WORD_TRUE = 0x65757274;
const WORD_FALSE: u64 = 0x65736c6166;
const MOST_DEPTH = 32;

export function prepare(): void {
  allocateCursor();
  allocateTexts();
}

export function recordAt(): usize {
  return record;
}

export function tapeAt(): usize {
  return tape;
}

export function shortTextsAt(): usize {
  return shortTexts;
}

/** Gives the end of the short texts, or 0 for a refusal. */
export function parse(length: usize): usize {
  rewind(length);
  clearTexts();
  if (take(OPEN_BRACE) && readObject(1) && peek() === 0 && at === record + length) {
    return shortTextsEnd;
  }
  // Nobody reads this tape, so nobody learns its new keys.
  forgetKeys();
  return 0;
}

function readValue(depth: i32): bool {
  if (take(QUOTE)) return readText();
  if (take(OPEN_BRACKET)) return depth < MOST_DEPTH && readArray(depth + 1);
  if (take(OPEN_BRACE)) return depth < MOST_DEPTH && readObject(depth + 1);
  if (load<u32>(at) === WORD_NULL) return takeWord(4, NULL, 0);
  if (load<u32>(at) === WORD_TRUE) return takeWord(4, BOOLEAN, 1);
  if ((load<u64>(at) & 0xffffffffff) === WORD_FALSE) return takeWord(5, BOOLEAN, 0);
  return readNumber();
}

function takeWord(length: usize, tag: i32, value: usize): bool {
  emit(tag, value, 0);
  moveTo(at + length);
  return true;
}

function readArray(depth: i32): bool {
  const entry = emit(ARRAY, 0, 0);
  if (take(CLOSE_BRACKET)) return true;
  let count = 0;
  do {
    if (!readValue(depth)) return false;
    count++;
  } while (take(COMMA));
  store<i32>(entry, count, 4);
  return take(CLOSE_BRACKET);
}

function readObject(depth: i32): bool {
  const entry = emit(OBJECT, 0, 0);
  if (take(CLOSE_BRACE)) return true;
  let count = 0;
  do {
    if (!(take(QUOTE) && readKey() && take(COLON) && readValue(depth))) return false;
    count++;
  } while (take(COMMA));
  store<i32>(entry, count, 4);
  return take(CLOSE_BRACE);
}
