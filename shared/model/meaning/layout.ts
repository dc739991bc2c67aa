// A vector of meaning, as 32-bit numbers. Both JavaScript and the kernel import this file.
//
//     | 128 dimensions | the constant, which gives a regression its intercept | 3 zeros |

export const CONSTANT_AT = 128;
export const VECTOR_LENGTH = 132;
export const VECTOR_BYTES = 4 * VECTOR_LENGTH;
