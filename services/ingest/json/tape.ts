// The kernel's account of one JSON value: four numbers an entry, a tag and three that it explains.
// Both JavaScript and the kernel import this file.

export const ENTRY_LENGTH = 4;

/** Start and end in memory, unescaped. A short one also has its start among the short texts. */
export const SHORT_TEXT = 0;
export const ASCII_TEXT = 1;
export const UTF8_TEXT = 2;
/** The value. */
export const SMALL_INTEGER = 3;
/** Start and end of its digits in memory. */
export const NUMBER = 4;
export const NULL = 5;
/** 1 or 0. */
export const BOOLEAN = 6;
/** The number of values that follow, and the place of the entry after them. */
export const ARRAY = 7;
/** The same for keys, each with its value. */
export const OBJECT = 8;
/** Start and end as for a text, and a slot that is this key's until the keys are forgotten. */
export const KEY = 9;
/** Comes first: the end of all texts, the end of the short ones, and how many keys have a slot. */
export const HEAD = 10;

/** V8 copies a slice up to this long. A longer one would keep all the text that it was cut from alive. */
export const LONGEST_SHORT_TEXT = 12;
export const LONGEST_RECORD = 262144;
export const KEY_SLOT_BITS = 12;
/** Further keys are given as texts. */
export const MOST_KEYS = 1 << (KEY_SLOT_BITS - 1);
