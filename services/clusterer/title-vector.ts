import { kindNumber } from "../../shared/features.js";
import { DIMENSIONS, hashOfWord, meaningTable } from "../../shared/model/meaning/table.js";
import { mix32 } from "../../shared/murmur.js";

/** The length of every title's vector, give or take its rounding to bytes. */
export const VECTOR_LENGTH = 127;

const KEYWORD = kindNumber("keyword");
/** This makes an unknown word's vector about as long as a rare word's in the table. */
const UNKNOWN_STEP = 0.08;

const sum = new Float64Array(DIMENSIONS);

/** What a title's distinct words mean together. It is all zeros if there are none. */
export function titleVector(words: Iterable<string>): Int8Array {
  const table = meaningTable();
  const { vectors, scales } = table;
  sum.fill(0);
  for (const word of words) {
    const hash = hashOfWord(word, KEYWORD);
    const row = table.wordOf(KEYWORD, hash);
    if (row < 0) {
      addUnknownWord(hash);
      continue;
    }
    const scale = scales[row]!;
    for (let i = 0; i < DIMENSIONS; i++) sum[i]! += scale * vectors[row * DIMENSIONS + i]!;
  }
  let squares = 0;
  for (let i = 0; i < DIMENSIONS; i++) squares += sum[i]! * sum[i]!;
  const stretch = VECTOR_LENGTH / (Math.sqrt(squares) || 1);
  const vector = new Int8Array(DIMENSIONS);
  for (let i = 0; i < DIMENSIONS; i++) vector[i] = Math.round(stretch * sum[i]!);
  return vector;
}

/** A direction drawn from its hash makes the word like itself and like nothing else. */
function addUnknownWord(hash: number): void {
  for (let i = 0; i < DIMENSIONS; i++) {
    sum[i]! += mix32(hash + Math.imul(i, 0x9e3779b9)) & 1 ? UNKNOWN_STEP : -UNKNOWN_STEP;
  }
}
