import { Kernel } from "../../wasm.js";
import { VECTOR_BYTES, VECTOR_LENGTH } from "./layout.js";

/** See the files in `kernel`. */
interface Functions {
  setTable(words: number, vectors: number, hashes: number, indexes: number): void;
  wordOf(part: number, hash: number): number;
  listWords(start: number, end: number, part: number, weight: number, list: number): number;
  sumWords(list: number, end: number, to: number): number;
  toUnitLength(sum: number, length: number, to: number): void;

  dot(a: number, b: number): number;
  multiplyListed(list: number, end: number, count: number, vector: number, to: number): void;
  addScaled(to: number, from: number, scale: number): void;
  addOuters(matrix: number, vectors: number): void;
  pull(columns: number, learned: number, shown: number, leverageTo: number): number;

  compareNeighbours(neighbours: number, count: number, vector: number, to: number): void;
  chooseNearest(list: number, compared: number): void;
  writeNearest(list: number, neighbours: number, vector: number, to: number): void;
}

/** `addOuters` takes so many vectors at once. */
export const OUTERS = 4;

export class VectorKernel extends Kernel<Functions> {
  constructor() {
    super("shared/model/meaning");
  }

  /** The address of so many vectors of zeros. */
  newVectors(count = 1): number {
    return this.call.allocateZeros(count * VECTOR_BYTES);
  }

  putVector(vector: Float32Array): number {
    const address = this.call.allocate(VECTOR_BYTES);
    this.floats.set(vector, address >> 2);
    return address;
  }

  /** A view, which holds until the next allocation. */
  vectorAt(address: number): Float32Array {
    return this.floats.subarray(address >> 2, (address >> 2) + VECTOR_LENGTH);
  }
}
