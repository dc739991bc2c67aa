// Checks one JSON object and writes its tape. It refuses whatever is faulty or unusual.

import { ARRAY, BOOLEAN, HEAD, NULL, OBJECT } from "../tape";
import {
  allocateCursor,
  at,
  close,
  emit,
  moveTo,
  peek,
  record,
  rewind,
  take,
  tape,
} from "./cursor";
import { allocateKeys, keyCount } from "./keys";
import { readNumber } from "./numbers";
import {
  allocateTexts,
  clearTexts,
  QUOTE,
  readKey,
  readText,
  shortTexts,
  shortTextsEnd,
  texts,
  textsEnd,
} from "./texts";

export { allocate, allocateZeros, releaseFrom } from "../../../../shared/kernel/arena";
export { forgetKeys } from "./keys";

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
  allocateKeys();
}

export function recordAt(): usize {
  return record;
}

export function tapeAt(): usize {
  return tape;
}

export function textsAt(): usize {
  return texts;
}

export function shortTextsAt(): usize {
  return shortTexts;
}

/** Tells whether the record was taken. */
export function parse(length: usize): bool {
  rewind(length);
  clearTexts();
  const isTaken = take(OPEN_BRACE) && readObject(1) && peek() === 0 && at === record + length;
  store<i32>(tape, HEAD);
  store<usize>(tape, textsEnd, 4);
  store<usize>(tape, shortTextsEnd, 8);
  store<i32>(tape, keyCount, 12);
  return isTaken;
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
  let count = 0;
  for (; !take(CLOSE_BRACKET); count++) {
    if ((count > 0 && !take(COMMA)) || !readValue(depth)) return false;
  }
  close(entry, count);
  return true;
}

function readObject(depth: i32): bool {
  const entry = emit(OBJECT, 0, 0);
  let count = 0;
  for (; !take(CLOSE_BRACE); count++) {
    if (count > 0 && !take(COMMA)) return false;
    if (!(take(QUOTE) && readKey() && take(COLON) && readValue(depth))) return false;
  }
  close(entry, count);
  return true;
}
