import { compareText } from "../../../shared/paper.js";
import { isInSentenceCase, type Phrase, phrasesOf } from "./phrases.js";

const MOST_PHRASES = 3;
const LONGEST_NAME = 60;
/** So that one title's long phrase does not beat a word that two titles share. */
const DISCOUNT = 0.8;
/** Of a phrase by its number of words, since two say more than twice what one does. */
const WORTH = [0, 1, 3, 3.5];
const SENTENCE_CASE_VOTES = 4;
/** Words that begin alike, as "galaxy" and "galaxies" do, are not both in a name. */
const STEM_LETTERS = 5;

interface Candidate extends Phrase {
  titles: number;
  /** Votes for each way to write it. */
  spellings: Map<string, number>;
}

/**
 * Up to three phrases that many of a topic's titles have, and that `liftOf` finds rare elsewhere.
 * Where the titles share no phrase, its telling `words` stand in. A topic without even those,
 * such as one of "Introduction"s, has its first title for a name.
 */
export function nameTopic(
  titles: readonly string[],
  words: readonly string[],
  liftOf: (word: string) => number,
): string {
  const phrases = bestPhrases(titles, liftOf);
  const parts = phrases.length > 0 ? phrases : words.slice(0, MOST_PHRASES);
  const name = parts.join(", ") || [...(titles[0] ?? "")].slice(0, LONGEST_NAME).join("");
  // "mRNA" keeps its small letter.
  return name.replace(/^\p{Ll}(?!\p{L}*\p{Lu})/u, (letter) => letter.toUpperCase());
}

/** For a topic that no rebuild has named yet. */
export function nameFromTitle(title: string | null, words: readonly string[]): string {
  return nameTopic(title ? [title] : [], words, (word) => Number(words.includes(word)));
}

function bestPhrases(titles: readonly string[], liftOf: (word: string) => number): string[] {
  const ranked = candidatesOf(titles)
    .filter((candidate) => candidate.titles >= Math.min(2, titles.length))
    .map((candidate) => ({ ...candidate, score: scoreOf(candidate, liftOf) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || compareText(a.text, b.text));
  const chosen: string[] = [];
  const taken = new Set<string>();
  for (const { words, spellings } of ranked) {
    const stems = words.map(stemOf);
    if (stems.some((stem) => taken.has(stem))) continue;
    const [text] = [...spellings].reduce((best, next) => (next[1] > best[1] ? next : best));
    if (chosen.length > 0 && [...chosen, text].join(", ").length > LONGEST_NAME) break;
    for (const stem of stems) taken.add(stem);
    if (chosen.push(text) === MOST_PHRASES) break;
  }
  return chosen;
}

function candidatesOf(titles: readonly string[]): Candidate[] {
  const candidates = new Map<string, Candidate>();
  for (const title of titles) {
    const votes = isInSentenceCase(title) ? SENTENCE_CASE_VOTES : 1;
    const phrases = new Map(phrasesOf(title).map((phrase) => [keyOf(phrase), phrase]));
    for (const [key, phrase] of phrases) {
      const candidate = candidates.get(key) ?? { ...phrase, titles: 0, spellings: new Map() };
      candidate.titles++;
      candidate.spellings.set(phrase.text, (candidate.spellings.get(phrase.text) ?? 0) + votes);
      candidates.set(key, candidate);
    }
  }
  return [...candidates.values()];
}

/** One for a phrase's singular and its plural. */
function keyOf({ words }: Phrase): string {
  return words.join(" ").replace(/s$/, "");
}

function stemOf(word: string): string {
  return word.replace(/s$/, "").slice(0, STEM_LETTERS);
}

function scoreOf({ words, tokens, titles }: Candidate, liftOf: (word: string) => number): number {
  const meanLift = words.reduce((sum, word) => sum + liftOf(word), 0) / words.length;
  return (titles - DISCOUNT) * meanLift * WORTH[tokens]!;
}
