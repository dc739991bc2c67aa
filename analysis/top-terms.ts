import { compareText } from "../shared/paper.js";
import type { TermRanking } from "./options.js";
import { associations } from "./vectors/chi-square.js";
import { allRows, documentFrequencies, numberLabels } from "./vectors/term-table.js";

export interface TopTermsOptions {
  top: number;
  by: TermRanking;
  minDf: number;
  stopWords: string[];
  /** Chi-square is as high for a term that a label avoids. This lists those too. */
  twoSided?: boolean;
}

export interface TopTerms {
  papers: number;
  by: TermRanking;
  labels: { label: string; terms: { term: string; score: number; papers: number }[] }[];
  /** Every term listed, in alphabetical order. */
  dictionary: string[];
}

interface WordPaper {
  labels: string[];
  /** Distinct, with spaces between. */
  words: string;
}

/** Each label's best terms. Ties go by the alphabet. */
export function topTerms(papers: readonly WordPaper[], options: TopTermsOptions): TopTerms {
  const { top, by, minDf, twoSided } = options;
  const { words, ...table } = tabulateWords(papers, new Set(options.stopWords));
  const rows = allRows(table);
  const frequencies = documentFrequencies(table, rows);
  const common = words.map((_, term) => term).filter((term) => frequencies[term]! >= minDf);

  const labels = Array.from(associations(table, rows, frequencies), (association) => {
    const scores = by === "frequency" ? association.papers : association.scores;
    const eitherSide = twoSided || by === "frequency";
    const terms = common
      .filter((term) => scores[term]! > 0 && (eitherSide || association.favours(term)))
      .sort((a, b) => scores[b]! - scores[a]! || compareText(words[a]!, words[b]!))
      .slice(0, top)
      .map((term) => ({
        term: words[term]!,
        score: scores[term]!,
        papers: association.papers[term]!,
      }));
    return { label: table.labels[association.label]!, terms };
  });
  const listed = new Set(labels.flatMap(({ terms }) => terms.map(({ term }) => term)));
  return { papers: papers.length, by, labels, dictionary: [...listed].sort(compareText) };
}

/** By text, not by hash, so that no two words are ever taken for one. */
function tabulateWords(papers: readonly WordPaper[], stopWords: Set<string>) {
  const numbers = new Map<string, number>();
  const starts = new Uint32Array(papers.length + 1);
  let terms = new Uint32Array(1024);
  let length = 0;
  for (const [row, paper] of papers.entries()) {
    for (const word of paper.words.split(" ")) {
      if (word === "" || stopWords.has(word)) continue;
      if (length === terms.length) terms = doubled(terms);
      const term = numbers.get(word) ?? numbers.size;
      if (term === numbers.size) numbers.set(word, term);
      terms[length++] = term;
    }
    starts[row + 1] = length;
  }
  const words = [...numbers.keys()];
  return { ...numberLabels(papers), termCount: words.length, starts, terms, words };
}

function doubled(numbers: Uint32Array) {
  const longer = new Uint32Array(2 * numbers.length);
  longer.set(numbers);
  return longer;
}
