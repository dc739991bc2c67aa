import type { Reading } from "./embedder.js";
import { CONSTANT_AT, VECTOR_LENGTH } from "./layout.js";

/**
 * All that the blend knows of meaning. It is sums over the fit's sample, so a paper can be left out
 * exactly, and a model that starts from another adds its own to them. Vectors are `packed`.
 */
export interface MeaningSums extends Reading {
  /** The version of the table that they were taken with. */
  table: number;
  /** By folded name: a label's papers, and the sum of their vectors. */
  labels: [key: string, papers: number, sum: string][];
  /** The labels that exist without papers, each with its description's vector, or "" for none. */
  declared: [name: string, description: string][];
  /** The lower triangle of the sum of x xᵀ, as 32-bit numbers in base64. A shortlist has none. */
  squares?: string;
  /** Only in a small model: its papers one by one. */
  neighbours?: Neighbour[];
}

/** A paper's vector, and the folded names of its labels. */
export type Neighbour = [vector: string, ...keys: string[]];

/** The rows and columns of `squares`. */
export const RIDGE_SIZE = CONSTANT_AT + 1;

/**
 * A 32-bit scale and then a signed number of one or two bytes for each dimension, in base64. The
 * constant is left out. One byte does for a cosine, but a regression magnifies the rounding.
 */
export function packVector(vector: Float32Array, width: 1 | 2): string {
  const bytes = Buffer.alloc(4 + width * CONSTANT_AT);
  let largest = 0;
  for (let i = 0; i < CONSTANT_AT; i++) largest = Math.max(largest, Math.abs(vector[i]!));
  if (largest === 0) return "";
  const scale = largest / (2 ** (8 * width - 1) - 1);
  bytes.writeFloatLE(scale);
  const steps = stepsIn(bytes, width);
  for (let i = 0; i < CONSTANT_AT; i++) steps[i] = Math.round(vector[i]! / scale);
  return bytes.toString("base64");
}

export function unpackVector(packed: string): Float32Array {
  const vector = new Float32Array(VECTOR_LENGTH);
  if (packed === "") return vector;
  const bytes = Buffer.from(packed, "base64");
  const steps = stepsIn(bytes, (bytes.length - 4) / CONSTANT_AT);
  const scale = bytes.readFloatLE();
  for (let i = 0; i < CONSTANT_AT; i++) vector[i] = scale * steps[i]!;
  return vector;
}

function stepsIn({ buffer, byteOffset }: Buffer, width: number): Int8Array | Int16Array {
  const Steps = width === 1 ? Int8Array : Int16Array;
  return new Steps(buffer as ArrayBuffer, byteOffset + 4, CONSTANT_AT);
}

/** `matrix` has a vector for each row. */
export function packSquares(matrix: Float32Array): string {
  const triangle = new Float32Array((RIDGE_SIZE * (RIDGE_SIZE + 1)) / 2);
  for (let row = 0, at = 0; row < RIDGE_SIZE; at += ++row) {
    triangle.set(matrix.subarray(row * VECTOR_LENGTH, row * VECTOR_LENGTH + row + 1), at);
  }
  return Buffer.from(triangle.buffer).toString("base64");
}

export function unpackSquares(packed: string): Float32Array {
  const triangle = new Float32Array(new Uint8Array(Buffer.from(packed, "base64")).buffer);
  const matrix = new Float32Array(RIDGE_SIZE * VECTOR_LENGTH);
  for (let row = 0, at = 0; row < RIDGE_SIZE; at += ++row) {
    matrix.set(triangle.subarray(at, at + row + 1), row * VECTOR_LENGTH);
  }
  return matrix;
}
