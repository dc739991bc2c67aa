// The texts that the meaning table is distilled from. No test file, and no paper's label, is used.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { cleanText } from "../../dist/shared/text/clean.js";

/** Taken from the file's end, since benchmarks read it from the start. */
const ARXIV_TITLES = 60_000;
const SENTENCE_END = /(?<=[.?!])\s+(?=\p{Lu})/u;
const SHORTEST_SENTENCE = 30;

function linesOf(file) {
  const bytes = readFileSync(file);
  return (file.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString().trimEnd().split("\n");
}

function papersOf(file) {
  return linesOf(file).map((line) => JSON.parse(line));
}

function columnOf(file, name) {
  const [header, ...rows] = linesOf(file).map((line) => line.split("\t"));
  const column = header.indexOf(name);
  return rows.map((row) => row[column]);
}

function sentencesOf({ abstract = "" }) {
  return abstract.split(SENTENCE_END).filter((sentence) => sentence.length >= SHORTEST_SENTENCE);
}

function distinct(texts) {
  const clean = texts.map((text) => cleanText(text ?? "").replace(/\s+/g, " "));
  return [...new Set(clean.map((text) => text.trim()))].filter(Boolean);
}

/**
 * `taught` texts go to the teacher. `counted` ones only help a word into the vocabulary, and every
 * word of `required` ones is in it.
 */
export function readCorpus(folder) {
  const file = (path) => join(folder, path);
  const openalex = papersOf(file("openalex/train.jsonl.gz"));
  const papers = [
    ...openalex,
    ...papersOf(file("more/titles.jsonl.gz")),
    ...papersOf(file("arxiv/2025.jsonl.gz")),
  ];
  const arxivTitles = columnOf(file("clustering/arxiv-titles.tsv.gz"), "title");
  const topics = file("labels/openalex-topics.tsv.gz");
  const categories = file("labels/arxiv-categories.tsv");
  return {
    taught: distinct([
      ...papers.flatMap(({ title, venue }) => [title, venue]),
      ...openalex.flatMap(sentencesOf),
      ...arxivTitles.slice(-ARXIV_TITLES),
      ...columnOf(file("clustering/biomedical.tsv"), "title"),
      ...columnOf(topics, "label").flatMap((path) => path.split(" > ")),
      ...columnOf(topics, "description").map((text) => text.split(". ")[0]),
    ]),
    counted: distinct(arxivTitles.slice(0, -ARXIV_TITLES)),
    required: [topics, categories].flatMap((labels) => [
      ...columnOf(labels, "label"),
      ...columnOf(labels, "description"),
    ]),
  };
}
