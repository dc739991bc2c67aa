// Both JavaScript and the kernel import this file. A vector of meaning, as 32-bit numbers:
//
//     | 128 dimensions | the constant, which gives a regression its intercept | 3 zeros |

export const CONSTANT_AT = 128;
export const CONSTANT = 0.3;
export const VECTOR_LENGTH = 132;
export const VECTOR_BYTES = 4 * VECTOR_LENGTH;

/** Of each of the table's indexes. See table.ts. */
export const SLOTS = 1 << 17;

/** A word of a paper: | the address of its vector | what to multiply that by | its hash's address | */
export const WORD_BYTES = 12;

/** A neighbour's dimensions are 16-bit integers, at this many steps to 1. */
export const NEIGHBOUR_STEPS = 1 << 14;
/** How many of each label's papers count as a paper's nearest. */
export const NEAREST = 4;
