import { NUMBER, SMALL_INTEGER } from "../tape";
import { at, emit, moveTo } from "./cursor";

const MINUS = 0x2d;
const PLUS = 0x2b;
const POINT = 0x2e;
const ZERO = 0x30;
const LETTER_E = 0x65;
const MOST_SMALL_DIGITS: usize = 9;
const NO_DIGITS: usize = 0;

export function readNumber(): bool {
  const digits = at + usize(load<u8>(at) === MINUS);
  const wholeEnd = load<u8>(digits) === ZERO ? digits + 1 : endOfDigits(digits);
  let end = wholeEnd;
  if (end !== NO_DIGITS && load<u8>(end) === POINT) end = endOfDigits(end + 1);
  if (end !== NO_DIGITS && (load<u8>(end) | 0x20) === LETTER_E) {
    const isSigned = load<u8>(end, 1) === MINUS || load<u8>(end, 1) === PLUS;
    end = endOfDigits(end + 1 + usize(isSigned));
  }
  if (end === NO_DIGITS) return false;

  const isSmall = digits === at && end === wholeEnd && end - at <= MOST_SMALL_DIGITS;
  if (isSmall) emit(SMALL_INTEGER, wholeNumber(at, end), 0);
  else emit(NUMBER, at, end);
  moveTo(end);
  return true;
}

function endOfDigits(start: usize): usize {
  let end = start;
  while (u32(load<u8>(end)) - ZERO <= 9) end++;
  return end === start ? NO_DIGITS : end;
}

function wholeNumber(start: usize, end: usize): u32 {
  let value: u32 = 0;
  for (let digit = start; digit < end; digit++) value = 10 * value + load<u8>(digit) - ZERO;
  return value;
}
