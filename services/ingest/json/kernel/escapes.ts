const LETTER_U = 0x75;
const BACKSLASH_U = 0x755c;

/** Writes the escape at `from` as UTF-8, and gives its bytes: 0 if it is faulty or half a pair. */
export function unescapeAt(from: usize, to: usize): i32 {
  const letter = load<u8>(from, 1);
  if (letter !== LETTER_U) {
    const byte = escapedByte(letter);
    store<u8>(to, byte);
    return i32(byte !== 0);
  }
  const code = hexAt(from + 2);
  if (code < 0) return 0;
  if (code < 0xd800 || code > 0xdfff) return writeUtf8(code, to);
  const low = code < 0xdc00 && load<u16>(from, 6) === BACKSLASH_U ? hexAt(from + 8) : -1;
  if (low < 0xdc00 || low > 0xdfff) return 0;
  return writeUtf8(0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00), to);
}

export function escapeLength(from: usize, written: i32): usize {
  if (load<u8>(from, 1) !== LETTER_U) return 2;
  return written === 4 ? 12 : 6;
}

function escapedByte(letter: u32): u32 {
  if (letter === 0x6e) return 0x0a; // n
  if (letter === 0x5c || letter === 0x22 || letter === 0x2f) return letter; // \ " /
  if (letter === 0x74) return 0x09; // t
  if (letter === 0x72) return 0x0d; // r
  if (letter === 0x62) return 0x08; // b
  return letter === 0x66 ? 0x0c : 0; // f
}

/** Four digits, or -1. */
function hexAt(at: usize): i32 {
  let value = 0;
  for (let i: usize = 0; i < 4; i++) {
    const digit = u32(load<u8>(at + i)) - 0x30;
    const letter = (u32(load<u8>(at + i)) | 0x20) - 0x61;
    if (digit > 9 && letter > 5) return -1;
    value = 16 * value + (digit <= 9 ? digit : letter + 10);
  }
  return value;
}

function writeUtf8(code: i32, to: usize): i32 {
  const length = 1 + i32(code >= 0x80) + i32(code >= 0x800) + i32(code >= 0x10000);
  let rest = code;
  for (let i = length - 1; i > 0; i--) {
    store<u8>(to + i, 0x80 | (rest & 0x3f));
    rest >>= 6;
  }
  store<u8>(to, length === 1 ? rest : (0xff00 >> length) | rest);
  return length;
}
