import { TOLERANCE } from "../weights.js";
import type { Components } from "./components.js";
import { type Corpus, indexBy, ownersOf, type Rows, rowOf } from "./corpus.js";

/** Unit vectors with their words rarest first. `tails` is the length from each word to the end. */
interface SortedVectors extends Rows {
  values: Float64Array;
  tails: Float64Array;
}

/**
 * Joins every two of `titles` whose cosine is `threshold` or more.
 *
 * All of a pair's cosine comes from its rarest shared word onward, so it is at most the product of
 * the two tails there. Each word therefore compares only titles with long tails at it, and common
 * words, which stand last, compare almost none.
 */
export function joinSimilar(
  corpus: Corpus,
  units: Float64Array,
  titles: readonly number[],
  threshold: number,
  components: Components,
): void {
  const least = threshold * (1 - TOLERANCE);
  const vectors = sortRarestFirst(corpus, units, titles);
  const { starts, items, values, tails } = vectors;
  const owners = ownersOf(vectors);
  const prefixes = items.map((word, i) => (tails[i]! >= least ? word : -1));
  const postings = indexBy(prefixes, corpus.vocabulary.length);
  const probe = new Float64Array(corpus.vocabulary.length);

  for (let word = 0; word < corpus.vocabulary.length; word++) {
    const places = rowOf(postings, word).sort((a, b) => tails[b]! - tails[a]!);
    // The places before this one are all in one component, which its members need not search.
    let joined = 1;
    for (let later = 1; later < places.length; later++) {
      const place = places[later]!;
      const title = titles[owners[place]!]!;
      const end = starts[owners[place]! + 1]!;
      const leader = titles[owners[places[0]!]!]!;
      for (let i = place; i < end; i++) probe[items[i]!] = values[i]!;
      for (let earlier = 0; earlier < later; earlier++) {
        const other = places[earlier]!;
        if (tails[other]! * tails[place]! < least) break;
        const otherEnd = starts[owners[other]! + 1]!;
        let cosine = 0;
        for (let i = other; i < otherEnd; i++) cosine += probe[items[i]!]! * values[i]!;
        if (cosine < least) continue;
        components.join(title, titles[owners[other]!]!);
        earlier = Math.max(earlier, joined - 1);
      }
      for (let i = place; i < end; i++) probe[items[i]!] = 0;
      if (joined === later && components.root(title) === components.root(leader)) joined++;
    }
  }
}

function sortRarestFirst(
  corpus: Corpus,
  units: Float64Array,
  titles: readonly number[],
): SortedVectors {
  const { frequency, words } = corpus;
  const starts = new Int32Array(titles.length + 1);
  titles.forEach((title, row) => {
    starts[row + 1] = starts[row]! + words.starts[title + 1]! - words.starts[title]!;
  });
  const items = new Int32Array(starts[titles.length]!);
  const values = new Float64Array(items.length);
  const tails = new Float64Array(items.length);
  const commonestFirst = (a: number, b: number) =>
    frequency[words.items[b]!]! - frequency[words.items[a]!]! || words.items[b]! - words.items[a]!;
  titles.forEach((title, row) => {
    const places: number[] = [];
    for (let i = words.starts[title]!; i < words.starts[title + 1]!; i++) places.push(i);
    let at = starts[row + 1]!;
    let squares = 0;
    for (const place of places.sort(commonestFirst)) {
      squares += units[place]! ** 2;
      items[--at] = words.items[place]!;
      values[at] = units[place]!;
      tails[at] = Math.sqrt(squares);
    }
  });
  return { starts, items, values, tails };
}
