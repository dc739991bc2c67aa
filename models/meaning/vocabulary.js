// Chooses the table's words, as the product itself splits and hashes them.
import { textKernel } from "../../dist/services/ingest/features/text-kernel.js";
import { kindNumber } from "../../dist/shared/features.js";
import { hashesOfWord, MOST_WORDS } from "../../dist/shared/model/meaning/table.js";

const FEWEST_TEXTS = 2;

/** A text's distinct words. */
export function wordsOf(text) {
  const kernel = textKernel();
  const words = kernel.contentWords(text, kindNumber("keyword"));
  const length = kernel.call.countOf(words);
  return [...new Set(Array.from({ length }, (_, i) => kernel.textOf(words, i)))];
}

/** Of words that share a hash, keeps the first. */
function withoutCollisions(words) {
  const taken = new Set();
  return words.filter((word) => {
    const keys = hashesOfWord(word).map((hash, place) => `${place} ${hash}`);
    if (keys.some((key) => taken.has(key))) return false;
    for (const key of keys) taken.add(key);
    return true;
  });
}

/**
 * Commonest first. Room goes to the words of `required` texts, then to the teacher's own words,
 * then to the rest by the number of texts that have them.
 */
export function chooseWords(texts, required, teacherWords) {
  const counts = new Map();
  for (const text of texts) {
    for (const word of wordsOf(text)) counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  const countOf = (word) => counts.get(word) ?? 0;
  const byCount = (a, b) => countOf(b) - countOf(a);
  const candidates = new Set([
    ...required.flatMap(wordsOf),
    ...teacherWords.flatMap(wordsOf),
    ...[...counts.keys()].filter((word) => countOf(word) >= FEWEST_TEXTS).sort(byCount),
  ]);
  return withoutCollisions([...candidates])
    .slice(0, MOST_WORDS)
    .sort(byCount);
}
