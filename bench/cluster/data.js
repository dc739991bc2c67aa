import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";

export const ARXIV = "arxiv-titles.tsv.gz";

/** The heading and the first `limit` rows of a file of labelled titles. */
export function readLines(name, limit) {
  const folder = process.env.PAPERSORT_DATA ?? "../shared/data";
  const bytes = readFileSync(join(folder, "clustering", name));
  const text = (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
  return text
    .split("\n")
    .filter(Boolean)
    .slice(0, limit + 1);
}
