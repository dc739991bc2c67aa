import { Kernel } from "../wasm.js";

/** See the file in `kernel`. */
interface Functions {
  factorRow(matrix: number, size: number, row: number): void;
  solveLower(lower: number, size: number, x: number, length: number): void;
  solveUpper(lower: number, size: number, x: number): void;
}

/** A thread has one kernel, which holds the matrix that was used last. */
let kernel: Kernel<Functions> | undefined;
let held: { matrix: Float64Array; at: number } | undefined;

function hold(matrix: Float64Array): { kernel: Kernel<Functions>; at: number } {
  kernel ??= new Kernel<Functions>("shared/cholesky");
  if (held?.matrix !== matrix) {
    if (held) kernel.call.releaseFrom(held.at);
    held = { matrix, at: kernel.put(matrix) };
  }
  return { kernel, at: held.at };
}

/** A symmetric positive-definite matrix A as L Lᵀ, for solving A x = b. */
export class Cholesky {
  readonly #lower: Float64Array;
  readonly #size: number;

  /** Only the lower triangle is read, and the factor overwrites it. */
  constructor(matrix: Float64Array) {
    const size = Math.sqrt(matrix.length);
    const { kernel, at } = hold(matrix);
    for (let row = 0; row < size; row++) kernel.call.factorRow(at, size, row);
    matrix.set(kernel.doubles.subarray(at / 8, at / 8 + matrix.length));
    this.#lower = matrix;
    this.#size = size;
  }

  solve(right: ArrayLike<number>): Float64Array {
    return this.solveUpper(this.solveLower(right));
  }

  /** Solves L x = b. */
  solveLower(right: ArrayLike<number>): Float64Array {
    return this.#solve("solveLower", right);
  }

  /** Solves Lᵀ x = b. */
  solveUpper(right: ArrayLike<number>): Float64Array {
    return this.#solve("solveUpper", right);
  }

  #solve(how: "solveLower" | "solveUpper", right: ArrayLike<number>): Float64Array {
    const size = this.#size;
    const { kernel, at } = hold(this.#lower);
    const x = kernel.call.allocate(8 * size);
    kernel.doubles.set(right, x / 8);
    kernel.call[how](at, size, x, size);
    kernel.call.releaseFrom(x);
    return kernel.doubles.slice(x / 8, x / 8 + size);
  }
}
