import { readFileSync, writeFileSync } from "node:fs";
import { Featurizer } from "../../dist/services/ingest/features/featurizer.js";
import { hashesOf, KINDS } from "../../dist/shared/features.js";
import { DEFAULT_SETTINGS } from "../../dist/shared/settings.js";

function readPapers(name) {
  const featurizer = new Featurizer(DEFAULT_SETTINGS);
  const lines = readFileSync(`${name}.jsonl`, "utf8").trimEnd().split("\n");
  return lines.map((line) => {
    const { labels, features } = featurizer.extract(JSON.parse(line));
    const keys = KINDS.flatMap((_, kind) =>
      Array.from(hashesOf(features, kind), (hash) => kind * 2 ** 32 + hash),
    );
    return { labels, keys };
  });
}

/**
 * From NAME.jsonl, writes NAME in the format of the Extreme Classification Repository: TF-IDF of
 * all papersort's features that two training papers have, at unit length. Gives the labels' names,
 * in the order of their numbers.
 */
export function writeVectors(trainName, testName) {
  const [train, test] = [trainName, testName].map(readPapers);
  const totals = new Map();
  for (const { keys } of train) for (const key of keys) totals.set(key, (totals.get(key) ?? 0) + 1);
  const shared = [...totals].filter(([, total]) => total > 1);
  const columns = new Map(shared.map(([key], column) => [key, column]));
  const names = new Set([...train, ...test].flatMap(({ labels }) => labels));
  const numbers = new Map([...names].map((name, number) => [name, number]));

  function line({ labels, keys }) {
    const cells = keys
      .filter((key) => columns.has(key))
      .map((key) => [columns.get(key), Math.log(train.length / totals.get(key))])
      .sort(([a], [b]) => a - b);
    const length = Math.hypot(...cells.map(([, value]) => value));
    const features = cells.map(([column, value]) => `${column}:${(value / length).toFixed(4)}`);
    return [labels.map((label) => numbers.get(label)).join(","), ...features].join(" ");
  }
  function write(name, papers) {
    const header = `${papers.length} ${columns.size} ${numbers.size}`;
    writeFileSync(name, `${[header, ...papers.map(line)].join("\n")}\n`);
  }
  write(trainName, train);
  write(testName, test);
  return [...names];
}
