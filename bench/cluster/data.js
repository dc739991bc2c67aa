import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

export const ARXIV = "arxiv-titles.tsv.gz";
export const OPENALEX = "openalex/test";

/** The heading and the first `limit` rows of a file of labelled titles. */
export function readLines(name, limit, folder = "clustering") {
  const bytes = readFileSync(join(process.env.PAPERSORT_DATA ?? "../shared/data", folder, name));
  const text = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
  return text
    .split("\n")
    .filter(Boolean)
    .slice(0, limit + 1);
}

/** The first `limit` papers of such a file, or of OpenAlex's test file. */
export function readPapers(name, limit) {
  if (name === OPENALEX) {
    return readLines("test.jsonl.gz", limit - 1, "openalex")
      .map((line) => JSON.parse(line))
      .map(({ id, labels, title = "" }) => ({ type: "paper", id, label: labels[0], title }));
  }
  return readLines(name, limit)
    .slice(1)
    .map((line) => line.split("\t"))
    .map(([id, label, title]) => ({ type: "paper", id, label, title }));
}
