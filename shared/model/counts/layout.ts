// How a part of the table lies in memory. Both JavaScript and the kernel import this file.
//
// `slots` holds (key, value) with linear probing. A key's home slot rises with the key, so applying
// a sorted segment walks memory in order. Most features have one label, which fits in the value:
//
//     0          empty
//     positive   a narrow cell
//     negative   minus the row's place in `pool`: | size class << 24 | length | cell | cell | …
//
// A narrow cell is `label << 20 | count`. Where those do not fit, a wide one is `~label` and then
// the count. A row's length is in numbers, and it has room for at least 2^(size class) of them.

/** A kind's features are spread over 64 parts by the top bits of their hashes. */
export const PART_BITS = 6;
export const KEY_BITS = 32 - PART_BITS;
export const KEY_MASK = (1 << KEY_BITS) - 1;

export const COUNT_BITS = 20;
export const COUNT_MASK = (1 << COUNT_BITS) - 1;
export const NARROW_LABELS = 1 << (31 - COUNT_BITS);
export const LENGTH_BITS = 24;
export const LENGTH_MASK = (1 << LENGTH_BITS) - 1;
