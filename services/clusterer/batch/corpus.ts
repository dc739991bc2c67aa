import { murmur3Text } from "../../../shared/murmur.js";
import { compareText } from "../../../shared/paper.js";
import type { ClusterSettings } from "../settings.js";
import { titleWords } from "../title-words.js";
import { localWeights } from "../weights.js";

/** Rows of different lengths in one array: row r is `items[starts[r]..starts[r + 1])`. */
export interface Rows {
  starts: Int32Array;
  items: Int32Array;
}

/**
 * Titles as numbers. Titles and words are numbered by their content alone, which is why no
 * result depends on the order of the input.
 */
export interface Corpus {
  size: number;
  /** In alphabetical order. */
  vocabulary: string[];
  /** How many titles hold each word. */
  frequency: Int32Array;
  /** Each title's distinct words, in order of appearance. */
  words: Rows;
  /** Beside `words.items`: tf-idf or tp-idf. */
  weights: Float64Array;
  /** Where each title stood in the input. */
  source: Int32Array;
  /** 1 where a title has the same words, and at least one, as the title before it. */
  repeats: Uint8Array;
}

export function buildCorpus(titles: readonly string[], settings: ClusterSettings): Corpus {
  const size = titles.length;
  const texts: string[] = [];
  let occurrences = 0;
  for (const title of titles) {
    const words = titleWords(title);
    occurrences += words.length;
    texts.push(words.join(" "));
  }
  const source = contentOrder(texts, titles);
  const numbers = new Map<string, number>();
  const starts = new Int32Array(size + 1);
  const items = new Int32Array(occurrences);
  const weights = new Float64Array(occurrences);
  const repeats = new Uint8Array(size);
  let end = 0;
  for (let title = 0; title < size; title++) {
    const text = texts[source[title]!]!;
    if (text !== "") {
      if (title > 0 && text === texts[source[title - 1]!]) repeats[title] = 1;
      for (const [word, weight] of localWeights(text.split(" "), settings)) {
        let number = numbers.get(word);
        if (number === undefined) {
          number = numbers.size;
          numbers.set(word, number);
        }
        items[end] = number;
        weights[end++] = weight;
      }
    }
    starts[title + 1] = end;
  }
  const words = { starts, items: items.subarray(0, end) };
  const vocabulary = renumberAlphabetically(numbers, words.items);
  const frequency = new Int32Array(vocabulary.length);
  for (const word of words.items) frequency[word]!++;
  const idf = Float64Array.from(frequency, (count) => Math.log(size / count));
  for (let i = 0; i < end; i++) weights[i]! *= idf[items[i]!]!;
  return { size, vocabulary, frequency, words, weights: weights.subarray(0, end), source, repeats };
}

/** By hash, so that a sweep meets the subjects well mixed. Equal titles end up side by side. */
function contentOrder(texts: readonly string[], titles: readonly string[]): Int32Array {
  const hashes = Uint32Array.from(texts, (text) => murmur3Text(text));
  const order = Array.from(texts.keys()).sort(
    (a, b) =>
      hashes[a]! - hashes[b]! ||
      compareUnlessEqual(texts[a]!, texts[b]!) ||
      compareUnlessEqual(titles[a]!, titles[b]!),
  );
  return Int32Array.from(order);
}

function compareUnlessEqual(a: string, b: string): number {
  return a === b ? 0 : compareText(a, b);
}

function renumberAlphabetically(numbers: Map<string, number>, items: Int32Array): string[] {
  const vocabulary = [...numbers.keys()].sort(compareText);
  const ranks = new Int32Array(vocabulary.length);
  vocabulary.forEach((word, rank) => {
    ranks[numbers.get(word)!] = rank;
  });
  for (let i = 0; i < items.length; i++) items[i] = ranks[items[i]!]!;
  return vocabulary;
}

export function rowOf({ starts, items }: Rows, row: number): Int32Array {
  return items.subarray(starts[row]!, starts[row + 1]!);
}

/** Row k lists, in ascending order, each i whose `keys[i]` is k. Negative keys are left out. */
export function indexBy(keys: Int32Array, rows: number): Rows {
  const starts = new Int32Array(rows + 1);
  for (const key of keys) if (key >= 0) starts[key + 1]!++;
  for (let row = 0; row < rows; row++) starts[row + 1]! += starts[row]!;
  const next = starts.slice();
  const items = new Int32Array(starts[rows]!);
  for (let i = 0; i < keys.length; i++) {
    if (keys[i]! >= 0) items[next[keys[i]!]!++] = i;
  }
  return { starts, items };
}

/** Beside `rows.items`: the row that each item is in. */
export function ownersOf({ starts, items }: Rows): Int32Array {
  const owners = new Int32Array(items.length);
  for (let row = 0; row + 1 < starts.length; row++) owners.fill(row, starts[row], starts[row + 1]);
  return owners;
}
