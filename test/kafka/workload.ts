import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { seededRandom } from "../../shared/random.js";
import { dataFile, describeWithData } from "../support/data.js";
import { describeWithKafka } from "../support/kafka.js";

/** For tests that need both a broker and the corpora. */
export function describeOnRealPapers(name: string, tests: () => void): void {
  describeWithKafka(name, () => describeWithData("with arXiv's papers", tests));
}

let arxivLines: string[] | undefined;

export function arxivPapers(count: number) {
  arxivLines ??= gunzipSync(readFileSync(dataFile("arxiv/train.jsonl.gz")))
    .toString()
    .split("\n");
  return arxivLines.slice(0, count).map((line) => JSON.parse(line));
}

/** `count` arXiv papers, and among them repeats, corrections, unlabelled versions and retractions. */
export function workload(count: number, seed: number) {
  const random = seededRandom(seed);
  const papers = arxivPapers(count);
  return papers.flatMap((paper, i) => {
    const earlier = papers[Math.floor(random() * (i + 1))];
    const changes = [
      earlier,
      { ...earlier, categories: "q-fin.PR" },
      { id: earlier.id, title: paper.title },
      { id: earlier.id, deleted: true },
    ];
    const change = changes[Math.floor(random() * 20)];
    return change ? [paper, change] : [paper];
  });
}
