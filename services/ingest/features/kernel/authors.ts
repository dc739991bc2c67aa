// One paper's author names, folded, and the features that they give.

import { allocate } from "../../../../shared/kernel/arena";
import { addBytes } from "./feature-list";
import {
  allocateText,
  closeGaps,
  copyBytes,
  countOf,
  endOf,
  NOT_PLAIN,
  scan,
  startOf,
} from "./words";

/** Collaborations list thousands of names, and pairs grow with the square. */
const MAX_AUTHORS = 50;
const MAX_PAIRED_AUTHORS = 10;
const MAX_NAME_BYTES: usize = 256;
const PLUS = 0x2b;
const COMMA = 0x2c;
const SPACE = 0x20;

const names = memory.data(8 * MAX_AUTHORS);
let count = 0;

export function startAuthors(): void {
  count = 0;
}

/** Scans a copy of a name's two parts. One with a comma is refused, as its parts must be turned. */
export function scanName(given: usize, givenEnd: usize, family: usize, familyEnd: usize): usize {
  const name = allocateText(givenEnd - given + 1 + familyEnd - family);
  const middle = copyBytes(given, givenEnd, name);
  store<u8>(middle, SPACE);
  const end = copyBytes(family, familyEnd, middle + 1);
  for (let at = name; at < end; at++) if (load<u8>(at) === COMMA) return NOT_PLAIN;
  return scan(name, end - name, false);
}

/** Tells whether there is room for another. */
export function takeAuthor(words: usize): bool {
  if (countOf(words) === 0) return true;
  closeGaps(words);
  const start = startOf(words, 0);
  store<usize>(names + 8 * count, start);
  store<usize>(names + 8 * count, min(endOf(words, countOf(words) - 1), start + MAX_NAME_BYTES), 4);
  return ++count < MAX_AUTHORS;
}

export function addAuthors(): void {
  for (let author = 0; author < count; author++) addBytes(nameStart(author), nameEnd(author));
}

export function addPairs(): void {
  const paired = min(count, MAX_PAIRED_AUTHORS);
  for (let a = 0; a < paired; a++) {
    for (let b = a + 1; b < paired; b++) {
      const order = compare(a, b);
      if (order !== 0) addPair(order < 0 ? a : b, order < 0 ? b : a);
    }
  }
}

function addPair(first: i32, second: i32): void {
  const start = allocate(nameLength(first) + 1 + nameLength(second));
  const middle = copyBytes(nameStart(first), nameEnd(first), start);
  store<u8>(middle, PLUS);
  addBytes(start, copyBytes(nameStart(second), nameEnd(second), middle + 1));
}

function compare(a: i32, b: i32): i32 {
  for (let i: usize = 0, shared = min(nameLength(a), nameLength(b)); i < shared; i++) {
    const difference = i32(load<u8>(nameStart(a) + i)) - i32(load<u8>(nameStart(b) + i));
    if (difference !== 0) return difference;
  }
  return i32(nameLength(a) - nameLength(b));
}

function nameStart(author: i32): usize {
  return load<usize>(names + 8 * author);
}

function nameEnd(author: i32): usize {
  return load<usize>(names + 8 * author, 4);
}

function nameLength(author: i32): usize {
  return nameEnd(author) - nameStart(author);
}
