/** A symmetric positive-definite matrix A as L Lᵀ, for solving A x = b. */
export class Cholesky {
  readonly #lower: Float64Array;
  readonly #size: number;

  /** Only the lower triangle is read, and the factor overwrites it. */
  constructor(matrix: Float64Array) {
    const size = Math.sqrt(matrix.length);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        let sum = matrix[row * size + column]!;
        for (let k = 0; k < column; k++) {
          sum -= matrix[row * size + k]! * matrix[column * size + k]!;
        }
        matrix[row * size + column] =
          row === column ? Math.sqrt(sum) : sum / matrix[column * size + column]!;
      }
    }
    this.#lower = matrix;
    this.#size = size;
  }

  solve(right: ArrayLike<number>): Float64Array {
    return this.solveUpper(this.solveLower(right));
  }

  /** Solves L x = b. */
  solveLower(right: ArrayLike<number>): Float64Array {
    const [lower, size] = [this.#lower, this.#size];
    const x = new Float64Array(size);
    for (let row = 0; row < size; row++) {
      let sum = right[row]!;
      for (let k = 0; k < row; k++) sum -= lower[row * size + k]! * x[k]!;
      x[row] = sum / lower[row * size + row]!;
    }
    return x;
  }

  /** Solves Lᵀ x = b. */
  solveUpper(right: Float64Array): Float64Array {
    const [lower, size] = [this.#lower, this.#size];
    const x = right.slice();
    for (let row = size - 1; row >= 0; row--) {
      const value = x[row]! / lower[row * size + row]!;
      x[row] = value;
      for (let k = 0; k < row; k++) x[k]! -= lower[row * size + k]! * value;
    }
    return x;
  }
}
