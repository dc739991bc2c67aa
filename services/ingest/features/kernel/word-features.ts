// The ways in which a list of words becomes features of the current kind.

import { addBytes, addHashes } from "./feature-list";
import { closeGaps, countOf, endOf, hashesOf, startOf } from "./words";

const STEM_LETTERS = 5;

/** The words must have been hashed under the kind's seed. */
export function addWords(words: usize): void {
  addHashes(hashesOf(words), words + 8, countOf(words));
}

export function addPhrase(words: usize): void {
  if (countOf(words) === 0) return;
  closeGaps(words);
  addBytes(startOf(words, 0), endOf(words, countOf(words) - 1));
}

export function addBigrams(words: usize): void {
  closeGaps(words);
  for (let word: u32 = 1; word < countOf(words); word++) {
    addBytes(startOf(words, word - 1), endOf(words, word));
  }
}

export function addStems(words: usize): void {
  for (let word: u32 = 0; word < countOf(words); word++) {
    const start = startOf(words, word);
    addBytes(start, endOfStem(start, endOf(words, word)));
  }
}

function endOfStem(start: usize, end: usize): usize {
  const isAscii = (load<u64>(start) & 0x8080808080) === 0;
  if (isAscii) return min(start + STEM_LETTERS, end);
  let at = start;
  for (let letters = 0; letters < STEM_LETTERS && at < end; letters++) {
    at++;
    while (at < end && (load<u8>(at) & 0xc0) === 0x80) at++;
  }
  return at;
}
