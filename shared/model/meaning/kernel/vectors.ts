// Arithmetic on vectors of meaning, laid out as ../layout.ts says. A matrix has a vector for each row.

import { addProduct, addScaledFloats, sumLanes } from "../../../kernel/floats";
import { CONSTANT_AT, VECTOR_BYTES, VECTOR_LENGTH } from "../layout";

/** A paper in the sums has a leverage of at most 0.53. One that a saved model pruned may seem to have more. */
const MOST_LEVERAGE: f32 = 0.75;

export function dot(a: usize, b: usize): f32 {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  for (let at: usize = 0; at < usize(VECTOR_BYTES); at += 48) {
    first = addProduct(first, v128.load(a + at), v128.load(b + at));
    second = addProduct(second, v128.load(a + at, 16), v128.load(b + at, 16));
    third = addProduct(third, v128.load(a + at, 32), v128.load(b + at, 32));
  }
  return sumLanes(f32x4.add(f32x4.add(first, second), third));
}

/** For each listed address, writes the dot products of `vector` with the `count` vectors there. */
export function multiplyListed(
  list: usize,
  end: usize,
  count: u32,
  vector: usize,
  to: usize,
): void {
  for (let entry = list; entry < end; entry += 4) {
    for (let row: u32 = 0; row < count; row++, to += 4) {
      store<f32>(to, dot(load<usize>(entry) + row * VECTOR_BYTES, vector));
    }
  }
}

export function addScaled(to: usize, from: usize, scale: f32): void {
  addScaledFloats(to, from, scale, VECTOR_LENGTH);
}

/** Adds each of four vectors, which lie end to end, times its own transpose to a lower triangle. */
export function addOuters(matrix: usize, vectors: usize): void {
  const second = vectors + VECTOR_BYTES;
  const third = second + VECTOR_BYTES;
  const fourth = third + VECTOR_BYTES;
  for (let last: usize = 0; last <= usize(4 * CONSTANT_AT); last += 4, matrix += VECTOR_BYTES) {
    const a = v128.load32_splat(vectors + last);
    const b = v128.load32_splat(second + last);
    const c = v128.load32_splat(third + last);
    const d = v128.load32_splat(fourth + last);
    for (let at: usize = 0; at <= last; at += 16) {
      const early = addProduct(f32x4.mul(a, v128.load(vectors + at)), b, v128.load(second + at));
      const late = addProduct(f32x4.mul(c, v128.load(third + at)), d, v128.load(fourth + at));
      v128.store(matrix + at, f32x4.add(v128.load(matrix + at), f32x4.add(early, late)));
    }
  }
}

/**
 * With A the matrix of a regression, and its inverse Mᵀ M: writes the leverage xᵀ A⁻¹ x of a paper
 * that it has learned, and gives how much of that paper's residual it owes to it at `shown`.
 * The rows of `columns` are the columns of M.
 */
export function pull(columns: usize, learned: usize, shown: usize, leverageTo: usize): f32 {
  let squares = f32x4.splat(0);
  let products = squares;
  // M is a lower triangle, so a block of its rows takes only the columns up to its end.
  for (let block: usize = 0; block < usize(VECTOR_BYTES); block += 48) {
    const end = min<usize>(block + 48, 4 * CONSTANT_AT + 4);
    multiplyBlock(columns + block, learned, end, learnedBlock);
    if (shown !== learned) multiplyBlock(columns + block, shown, end, shownBlock);
    const other = shown === learned ? learnedBlock : shownBlock;
    for (let at: usize = 0; at < 48; at += 16) {
      const own = v128.load(learnedBlock + at);
      squares = addProduct(squares, own, own);
      products = addProduct(products, own, v128.load(other + at));
    }
  }
  const leverage = min(sumLanes(squares), MOST_LEVERAGE);
  store<f32>(leverageTo, leverage);
  return sumLanes(products) / (1 - leverage);
}

const learnedBlock = memory.data(48, 16);
const shownBlock = memory.data(48, 16);

function multiplyBlock(columns: usize, vector: usize, bytes: usize, to: usize): void {
  let first = f32x4.splat(0);
  let second = first;
  let third = first;
  for (let at: usize = 0; at < bytes; at += 4, columns += VECTOR_BYTES) {
    const scale = v128.load32_splat(vector + at);
    first = addProduct(first, v128.load(columns), scale);
    second = addProduct(second, v128.load(columns, 16), scale);
    third = addProduct(third, v128.load(columns, 32), scale);
  }
  v128.store(to, first);
  v128.store(to, second, 16);
  v128.store(to, third, 32);
}
