// The stop words' hashes under one seed, so that hashing a word also settles whether to keep it.
// No two share a slot, so the test takes one comparison and no branch.
//
//     | seed | multiplier | slot …

import { allocate } from "../../../../shared/kernel/arena";
import { mix } from "../../../../shared/kernel/murmur";
import { countOf, endOf, hashOf, hashWords, moveWord, startOf } from "./words";

const SLOT_BITS = 12;
const SLOTS_BYTES = 4 << SLOT_BITS;

export function makeStopTable(stopWords: usize, seed: u32): usize {
  hashWords(stopWords, seed);
  const table = allocate(8 + SLOTS_BYTES);
  store<u32>(table, seed);
  let attempt: u32 = 1;
  while (!place(table, stopWords, mix(attempt) | 1)) attempt++;
  // An empty slot holds 0, which must not make a stop word of the one word that hashes to it.
  if (load<u32>(table, 8) === 0) store<u32>(table, 1 << 31, 8);
  return table;
}

/** Hashes the words under the table's seed, and drops stop words and one-letter ASCII words. */
export function keepContentWords(words: usize, table: usize): void {
  hashWords(words, load<u32>(table));
  let kept: u32 = 0;
  for (let word: u32 = 0, count = countOf(words); word < count; word++) {
    const hash = hashOf(words, word);
    const isLong = endOf(words, word) - startOf(words, word) > 1;
    moveWord(words, word, kept);
    kept += u32(isLong) & u32(load<u32>(slotOf(table, hash)) !== hash);
  }
  store<u32>(words, kept);
}

function place(table: usize, stopWords: usize, multiplier: u32): bool {
  store<u32>(table, multiplier, 4);
  memory.fill(table + 8, 0, SLOTS_BYTES);
  for (let word: u32 = 0; word < countOf(stopWords); word++) {
    const slot = slotOf(table, hashOf(stopWords, word));
    if (load<u32>(slot) !== 0) return false;
    store<u32>(slot, hashOf(stopWords, word));
  }
  return true;
}

function slotOf(table: usize, hash: u32): usize {
  return table + 8 + 4 * ((hash * load<u32>(table, 4)) >> (32 - SLOT_BITS));
}
