// The stop words' hashes under each kind's seed, so that hashing a word also settles whether to keep
// it. No two share a slot, so the test takes one comparison and no branch. A kind's table:
//
//     | multiplier | slot …

import { allocate } from "../../../../shared/kernel/arena";
import { mix } from "../../../../shared/kernel/murmur";
import { countOf, hashesOf, hashOf, hashWords } from "./words";

const SLOT_BITS = 12;
const TABLE_BYTES = 4 + (4 << SLOT_BITS);

let tables: usize = 0;

export function setStopWords(stopWords: usize, kinds: u32): void {
  tables = allocate(kinds * TABLE_BYTES);
  for (let kind: u32 = 0; kind < kinds; kind++) {
    const table = tables + kind * TABLE_BYTES;
    hashWords(stopWords, kind + 1);
    let attempt: u32 = 1;
    while (!place(table, stopWords, mix(attempt) | 1)) attempt++;
    // An empty slot holds 0, which must not make a stop word of the one word that hashes to it.
    if (load<u32>(table, 4) === 0) store<u32>(table, 1 << 31, 4);
  }
}

/** Hashes the words as features of a kind, and drops stop words and one-letter ASCII words. */
export function keepContentWords(words: usize, kind: u32): void {
  hashWords(words, kind + 1);
  const table = tables + kind * TABLE_BYTES;
  const multiplier = load<u32>(table);
  const hashes = hashesOf(words);
  let kept: u32 = 0;
  for (let word: u32 = 0, count = countOf(words); word < count; word++) {
    const hash = load<u32>(hashes + 4 * word);
    const span = load<u64>(words + 8 * word, 8);
    store<u32>(hashes + 4 * kept, hash);
    store<u64>(words + 8 * kept, span, 8);
    const isLong = u32(span >> 32) - u32(span) > 1;
    kept += u32(isLong) & u32(load<u32>(slotOf(table, multiplier, hash)) !== hash);
  }
  store<u32>(words, kept);
}

function place(table: usize, stopWords: usize, multiplier: u32): bool {
  memory.fill(table, 0, TABLE_BYTES);
  store<u32>(table, multiplier);
  for (let word: u32 = 0; word < countOf(stopWords); word++) {
    const slot = slotOf(table, multiplier, hashOf(stopWords, word));
    if (load<u32>(slot) !== 0) return false;
    store<u32>(slot, hashOf(stopWords, word));
  }
  return true;
}

function slotOf(table: usize, multiplier: u32, hash: u32): usize {
  return table + 4 + 4 * ((hash * multiplier) >> (32 - SLOT_BITS));
}
