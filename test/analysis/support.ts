import { paperConverter } from "../../analysis/papers.js";
import { DEFAULT_SETTINGS } from "../../shared/settings.js";
import { samplePapers } from "../support/papers.js";

export const WORDS = { settings: DEFAULT_SETTINGS, features: "words", stopWords: [] };

/** Papers as `readLabelled` would give them, with ids where they have none. */
export function corpusOf(papers, terms = WORDS) {
  const convert = paperConverter(terms.settings, { features: true, terms, words: true });
  return papers.map((paper, i) => convert({ id: `p${i}`, ...paper }));
}

export const labelledSample = samplePapers.filter((paper) => paper.labels?.length);

export function titled(...rows: [title: string, label: string][]) {
  return rows.map(([title, label], i) => ({ id: `t${i}`, title, labels: [label] }));
}
