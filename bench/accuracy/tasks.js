import { join } from "node:path";
import { unlearned } from "../../dist/analysis/overlap.js";
import { paperConverter } from "../../dist/analysis/papers.js";
import { readDeclaredLabels } from "../../dist/pipeline/reading/declared-labels.js";
import { newSettings } from "../../dist/shared/settings.js";
import { lines, MAIN } from "../peers/contestants.js";
import { fastText, miniLM, omikuji, svm, vowpalWabbit } from "./peers.js";

const CORPORA = {
  conferences: { source: "conferences", ending: "csv", flags: ["--label-column", "Conference"] },
  openalex: { source: "openalex" },
  arxiv: { source: "arxiv" },
  categories: {
    source: "arxiv",
    flags: ["--taxonomy", "raw"],
    names: "labels/arxiv-categories.tsv",
  },
  msc: { source: "msc" },
};

/** Every combination of the values. */
function grid(choices) {
  return Object.entries(choices).reduce(
    (settings, [name, values]) =>
      settings.flatMap((setting) => values.map((value) => ({ ...setting, [name]: value }))),
    [{}],
  );
}

const SVM = svm([
  ...grid({ unit: ["kind"], C: [0.1, 0.3, 1] }),
  ...grid({ unit: ["paper"], C: [0.3, 1, 3] }),
]);
const VW = vowpalWabbit(grid({ kinds: ["plain", "all"], loss: ["squared", "logistic"] }));
const FASTTEXT = fastText(grid({ epoch: [5, 25], wordNgrams: [1, 2] }));
const MINILM = miniLM(grid({ names: [false, true], C: [1, 3, 10, 30, 100] }));

/** Where each block of training papers starts, for each number of papers learned. */
const FEW = { 0: [0], 50: [0, 50, 100], 200: [0, 200, 400], 1000: [0] };

const task = (group, corpus, rest) => ({ name: `${group}/${corpus}`, ...CORPORA[corpus], ...rest });

export const TASKS = [
  ...["conferences", "openalex"].map((corpus) =>
    task("all", corpus, { peers: { SVM, VW, fastText: FASTTEXT } }),
  ),
  // The grids are smaller where a fit takes a minute or so.
  task("all", "arxiv", {
    peers: { SVM, VW, fastText: fastText(grid({ epoch: [5, 25], wordNgrams: [2] })) },
  }),
  task("all", "categories", {
    peers: { SVM: svm([{ unit: "kind", C: 1 }]) },
  }),
  ...["conferences", "openalex", "categories"].map((corpus) =>
    task("few", corpus, { few: FEW, learned: 1000, tested: 3000, peers: { MiniLM: MINILM } }),
  ),
  ...["openalex", "categories", "msc"].map((corpus) =>
    task("several", corpus, { multiLabel: true, tested: 5000, peers: { Omikuji: omikuji } }),
  ),
];

/** The task's papers, as papersort reads them, each with its features. */
export async function prepare(task, data, folder, run) {
  const { source, ending = "jsonl.gz", flags = [], multiLabel = false, few, names } = task;
  const settings = newSettings({ multiLabel });
  const convert = paperConverter(settings, { features: true });

  const reading = multiLabel ? [...flags, "--multi-label"] : flags;

  function read(part) {
    const path = join(data, source, `${part}.${ending}`);
    run(process.execPath, MAIN, "read", path, "--format", "jsonl", "--quiet", ...reading);
    const papers = lines(join(folder, "output")).map((line) => JSON.parse(line));
    return papers.filter(({ labels }) => labels?.length);
  }
  const withFeatures = (papers) => papers.map((paper) => ({ ...convert(paper), paper }));

  const offered = read("train");
  const train = withFeatures(offered.slice(0, task.learned));
  const test = unlearned(train, withFeatures(read("test").slice(0, task.tested)));
  if (!few) return { settings, train, test, blocks: { [train.length]: [0] } };
  const declared = await readDeclaredLabels(
    names ? join(data, names) : [...new Set(offered.map(({ labels }) => labels[0]))],
  );
  return { settings, train, test, blocks: few, declared };
}
