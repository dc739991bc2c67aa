import { seededRandom } from "../../../shared/random.js";
import type { ClusterSettings } from "../settings.js";
import { TopicCounts } from "../topic-counts.js";
import { type Corpus, type Rows, rowOf } from "./corpus.js";

const SAMPLING_SWEEPS = 27;
const GREEDY_SWEEPS = 3;
const SWEEPS = SAMPLING_SWEEPS + GREEDY_SWEEPS;
/** After each of these the few topics left are counted afresh, so that they fit the CPU's cache. */
const COLLAPSING_SWEEPS = 2;
/** Without a limit the first sweep is quadratic: a common word is in a share of all DRV groups. */
const TOPICS_PER_WORD = 512;

/**
 * Turns DRV groups into topics by collapsed Gibbs sampling of a Dirichlet-multinomial mixture
 * (Yin and Wang 2014). Each sweep takes every title out of its cluster and puts it where it fits;
 * most clusters empty out.
 */
export function sweepIntoTopics(
  corpus: Corpus,
  groups: Int32Array,
  settings: ClusterSettings,
  onProgress?: (share: number) => void,
): Int32Array {
  const words = sharedWords(corpus);
  const random = seededRandom(settings.seed);
  const topics = groups.slice();
  const lowerFirst = (a: number, b: number) => a < b;
  let counts: TopicCounts | undefined;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    if (!counts || sweep <= COLLAPSING_SWEEPS) {
      renumber(topics);
      counts = countTopics(corpus, words, topics, settings);
    }
    for (let title = 0; title < corpus.size; title++) {
      const own = rowOf(words, title);
      if (own.length === 0) continue;
      counts.remove(own, topics[title]!);
      const chosen =
        sweep < SAMPLING_SWEEPS ? counts.draw(own, random()) : counts.best(own, lowerFirst).topic;
      if (chosen >= 0) topics[title] = chosen;
      counts.add(own, topics[title]!);
    }
    onProgress?.((sweep + 1) / SWEEPS);
  }
  // Sampling can part equal titles, which no reader would understand.
  for (let title = 1; title < corpus.size; title++) {
    if (corpus.repeats[title]) topics[title] = topics[title - 1]!;
  }
  return topics;
}

/** Each title without the words that no other title has. */
function sharedWords({ size, words, frequency }: Corpus): Rows {
  const starts = new Int32Array(size + 1);
  const items = new Int32Array(words.items.length);
  let end = 0;
  for (let title = 0; title < size; title++) {
    for (const word of rowOf(words, title)) if (frequency[word]! > 1) items[end++] = word;
    starts[title + 1] = end;
  }
  return { starts, items };
}

function renumber(topics: Int32Array): void {
  const numbers = new Int32Array(topics.length).fill(-1);
  let live = 0;
  for (let title = 0; title < topics.length; title++) {
    if (numbers[topics[title]!]! < 0) numbers[topics[title]!] = live++;
    topics[title] = numbers[topics[title]!]!;
  }
}

function countTopics(corpus: Corpus, words: Rows, topics: Int32Array, settings: ClusterSettings) {
  const counts = new TopicCounts(settings.granularity, TOPICS_PER_WORD);
  counts.setVocabulary(corpus.frequency.filter((titles) => titles > 1).length);
  for (let title = 0; title < corpus.size; title++) counts.add(rowOf(words, title), topics[title]!);
  return counts;
}
