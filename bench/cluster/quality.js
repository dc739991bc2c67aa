import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { clusterScores } from "../../dist/analysis/cluster-scores.js";
import { clusterTitles } from "../../dist/services/clusterer/batch/cluster-titles.js";
import { PRESET_SETTINGS } from "../../dist/services/clusterer/settings.js";
import { Clusterer } from "../../dist/services/clusterer/stream/clusterer.js";
import { ARXIV, OPENALEX, readPapers } from "./data.js";

const SEEDS = [1, 2, 3];
const CORPORA = [
  { file: "tweet.tsv", size: 2472, target: 0.9 },
  { file: "googlenews.tsv", size: 11_109, target: 0.9 },
  { file: "stackoverflow.tsv", size: 20_000, target: 0.66 },
  { file: "biomedical.tsv", size: 20_000, target: 0.415 },
  { file: OPENALEX, size: 2000, target: 0.32 },
  { file: ARXIV, size: 2000, target: 0.315 },
  { file: ARXIV, size: 100_000, target: 0.43 },
];

/** AMI in batch, and after learning four fifths and placing the rest. Each is a mean of seeds. */
export async function benchQuality(folder) {
  const batchRows = {};
  const streamRows = {};
  for (const { file, size, target } of CORPORA) {
    const name = `${size} of ${file}`;
    const papers = readPapers(file, size);
    const topics = new Set(papers.map(({ label }) => label)).size;
    const batch = SEEDS.map((seed) => inBatch(papers, { ...PRESET_SETTINGS.topics, seed }));
    const mean = (runs, judged, score = "ami") => {
      const sum = runs.reduce((sum, topicOf) => sum + scoresOf(judged, topicOf)[score], 0);
      return Number((sum / runs.length).toFixed(3));
    };
    batchRows[name] = {
      AMI: mean(batch, papers),
      target,
      ARI: mean(batch, papers, "ari"),
      NMI: mean(batch, papers, "nmi"),
      topics: new Set(batch[0].values()).size,
      labels: topics,
      "AMI, told that": mean([inBatch(papers, { ...PRESET_SETTINGS.topics, topics })], papers),
      "AMI of paper": mean([inBatch(papers, PRESET_SETTINGS.paper)], papers),
    };

    const fifths = {
      "last fifth": papers.slice(Math.floor(papers.length * 0.8)),
      "every fifth": papers.filter((_, i) => i % 5 === 4),
    };
    for (const [which, placed] of Object.entries(fifths)) {
      const stream = [];
      for (const seed of SEEDS) stream.push(await onStream(folder, papers, placed, seed));
      streamRows[`${name}, ${which}`] = {
        "all titles": mean(stream, papers),
        "in batch": mean(batch, papers),
        "placed titles": mean(stream, placed),
        "those in batch": mean(batch, placed),
      };
    }
  }
  console.table(batchRows);
  console.table(streamRows);
}

function scoresOf(papers, topicOf) {
  const labels = papers.map(({ label }) => label);
  const topics = papers.map(({ id }) => topicOf.get(id));
  return clusterScores(labels, topics);
}

function inBatch(papers, settings) {
  const titles = papers.map(({ title }) => title);
  const { topics } = clusterTitles(titles, settings);
  return new Map(papers.map(({ id }, i) => [id, topics[i]]));
}

async function onStream(folder, papers, placed, seed) {
  const topicOf = new Map();
  const clusterer = await Clusterer.open(mkdtempSync(join(folder, "state-")), {
    settings: { seed },
    rebuildsItself: false,
    publish(events) {
      for (const { event } of events) topicOf.set(event.id, event.topic);
    },
  });
  const later = new Set(placed);
  const learned = papers.filter((paper) => !later.has(paper));
  await clusterer.add(learned, "backfill");
  await clusterer.rebuild();
  await clusterer.add(placed);
  await clusterer.close();
  return topicOf;
}
