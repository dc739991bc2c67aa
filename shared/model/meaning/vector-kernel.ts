import { Kernel } from "../../wasm.js";
import { VECTOR_BYTES, VECTOR_LENGTH } from "./layout.js";

/** See the file in `kernel`. */
interface Functions {
  sumWords(list: number, end: number, to: number): number;
  dot(a: number, b: number): number;
  multiply(rows: number, count: number, vector: number, to: number): void;
  multiplyListed(list: number, end: number, count: number, vector: number, to: number): void;
  addScaled(to: number, from: number, scale: number): void;
  addOuter(matrix: number, vector: number, scale: number): void;
}

export class VectorKernel extends Kernel<Functions> {
  constructor() {
    super("shared/model/meaning");
  }

  /** The address of so many vectors of zeros. */
  newVectors(count = 1): number {
    return this.call.allocateZeros(count * VECTOR_BYTES);
  }

  /** A view, which holds until the next allocation. */
  vectorAt(address: number): Float32Array {
    return this.floats.subarray(address >> 2, (address >> 2) + VECTOR_LENGTH);
  }
}
