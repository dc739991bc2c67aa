// Tells text that `cleanText` in shared/text/clean.ts would leave alone, such as most mathematics.

import { isByte } from "../../../../shared/kernel/bytes";

const HASH: u8 = 0x23;
const AMPERSAND: u8 = 0x26;
const LESS: u8 = 0x3c;
const BACKSLASH: u8 = 0x5c;
const SLASH = 0x2f;

/** `MAY_HOLD_MARKUP` there. */
export function mayStartMarkup(bytes: v128): v128 {
  return v128.or(
    v128.or(isByte(bytes, HASH), isByte(bytes, AMPERSAND)),
    v128.or(isByte(bytes, LESS), isByte(bytes, BACKSLASH)),
  );
}

/** For text in lower case, with spaces after it. It may say yes in vain, but never no. */
export function mayHoldMarkup(start: usize, end: usize): bool {
  for (let at = start; at < end; at += 16) {
    for (let found = i8x16.bitmask(mayStartMarkup(v128.load(at))); found; found &= found - 1) {
      if (mayBeMarkup(at + ctz(found))) return true;
    }
  }
  return false;
}

function mayBeMarkup(at: usize): bool {
  const first = load<u8>(at);
  const next: u32 = load<u8>(at, 1);
  if (first === BACKSLASH) return isLetter(next) ? mayBeTexLetter(at + 1) : isTexAccent(next);
  return isLetter(next) || next === HASH || next === SLASH;
}

/** Any command of one letter, and \ss, \ae, \oe and \aa. */
function mayBeTexLetter(name: usize): bool {
  if (!isLetter(load<u8>(name, 1))) return true;
  const pair = load<u16>(name);
  const isListed = pair === 0x7373 || pair === 0x6561 || pair === 0x656f || pair === 0x6161;
  return isListed && !isLetter(load<u8>(name, 2));
}

/** One of ' " ` ^ ~ = . */
function isTexAccent(byte: u32): bool {
  const isQuote = byte === 0x27 || byte === 0x22 || byte === 0x60;
  return isQuote || byte === 0x5e || byte === 0x7e || byte === 0x3d || byte === 0x2e;
}

function isLetter(byte: u32): bool {
  return byte - 0x61 < 26;
}
