// Cholesky's factor of a square matrix of 64-bit numbers, and the two solutions that it gives.

import { addScaled, dot, get } from "../../kernel/doubles";

export { allocate, allocateZeros, releaseFrom } from "../../kernel/arena";

/** Replaces a row's lower part by the factor's. The rows above it must be done. */
export function factorRow(matrix: usize, size: i32, row: i32): void {
  const own = matrix + 8 * size * row;
  solveLower(matrix, size, own, row);
  store<f64>(own + 8 * row, sqrt(get(own, row) - dot(own, own, row)));
}

/** Solves L x = b in place, for the first `length` numbers. */
export function solveLower(lower: usize, size: i32, x: usize, length: i32): void {
  for (let row = 0; row < length; row++) {
    const own = lower + 8 * size * row;
    store<f64>(x + 8 * row, (get(x, row) - dot(own, x, row)) / get(own, row));
  }
}

/** Solves Lᵀ x = b in place. */
export function solveUpper(lower: usize, size: i32, x: usize): void {
  for (let row = size - 1; row >= 0; row--) {
    const own = lower + 8 * size * row;
    const value = get(x, row) / get(own, row);
    store<f64>(x + 8 * row, value);
    addScaled(x, own, -value, row);
  }
}
