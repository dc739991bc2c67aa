const SYLLABLES = [..."bcdfghjklmnprstvwz"].flatMap((consonant) =>
  [..."aeiou"].map((vowel) => consonant + vowel),
);
const BASE = SYLLABLES.length;
const HEX_PAIRS = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
const SYLLABLE_BYTES = twoByteTable(SYLLABLES);
const HEX_BYTES = twoByteTable(HEX_PAIRS);
const SPACE = 0x20;
const DIGIT_ZERO = 0x30;

function twoByteTable(texts) {
  return Uint16Array.from(texts, (text) => Buffer.from(text).readUInt16LE());
}

/** Fixed text, ready to be written four bytes at a time. */
export function literal(text) {
  const padded = Buffer.alloc(Math.ceil(text.length / 4) * 4);
  padded.write(text);
  const quads = Int32Array.from({ length: padded.length / 4 }, (_, i) => padded.readInt32LE(4 * i));
  return { quads, length: text.length };
}

/** Builds ASCII text as bytes. Strings, and Buffer's own methods, would be several times slower. */
export class LineBuffer {
  constructor(capacity) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = new DataView(this.bytes.buffer);
    this.length = 0;
  }

  text({ quads, length }) {
    for (let i = 0; i < quads.length; i++) this.view.setInt32(this.length + 4 * i, quads[i], true);
    this.length += length;
  }

  space() {
    this.bytes[this.length++] = SPACE;
  }

  /** Spells a number in three or more syllables, so that different numbers give different words. */
  word(number, leastSyllables = 3) {
    let at = this.length;
    for (let rest = number, count = 0; rest > 0 || count < leastSyllables; count++, at += 2) {
      this.view.setUint16(at, SYLLABLE_BYTES[rest % BASE], true);
      rest = (rest / BASE) | 0;
    }
    this.length = at;
  }

  capitalisedWord(number, leastSyllables) {
    const start = this.length;
    this.word(number, leastSyllables);
    this.bytes[start] -= SPACE;
  }

  hex(number, byteCount) {
    for (let shift = 8 * (byteCount - 1); shift >= 0; shift -= 8, this.length += 2) {
      this.view.setUint16(this.length, HEX_BYTES[(number >>> shift) & 0xff], true);
    }
  }

  decimal(number) {
    if (number >= 10) this.decimal((number / 10) | 0);
    this.bytes[this.length++] = DIGIT_ZERO + (number % 10);
  }
}
