// The kernel's account of one JSON value: three numbers an entry, a tag and two that it explains.
// Both JavaScript and the kernel import this file.

export const ENTRY_LENGTH = 3;

/** Start and end among the short texts. */
export const SHORT_TEXT = 0;
/** Start and end in memory, unescaped. */
export const ASCII_TEXT = 1;
export const UTF8_TEXT = 2;
/** The value. */
export const SMALL_INTEGER = 3;
/** Start and end of its digits in memory. */
export const NUMBER = 4;
export const NULL = 5;
/** 1 or 0. */
export const BOOLEAN = 6;
/** The number of values that follow. */
export const ARRAY = 7;
/** The number of keys that follow, each with its value. */
export const OBJECT = 8;
/** A key that has come before, by its slot. */
export const KNOWN_KEY = 9;
/** The slot for the text that follows. */
export const NEW_KEY = 10;

/** V8 copies a slice up to this long. A longer one would keep all the text that it was cut from alive. */
export const LONGEST_SHORT_TEXT = 12;
export const LONGEST_RECORD = 262144;
export const KEY_SLOT_BITS = 8;
