import { getHeapStatistics } from "node:v8";
import type { BatchReport } from "../pipeline/reading/batch.js";
import { withTaxonomy } from "../pipeline/reading/features.js";
import type { Input } from "../pipeline/reading/input.js";
import { readAs } from "../pipeline/reading/reader.js";
import { type CountChange, encodeDelta } from "../services/trainer/delta.js";
import { fitBlend, MAX_SAMPLE } from "../services/trainer/fit/fit-blend.js";
import { option, PapersortError } from "../shared/errors.js";
import { type Example, ledgerKey, type PaperFeatures } from "../shared/features.js";
import { Counts } from "../shared/model/counts/counts.js";
import { MAX_LABELS } from "../shared/model/counts/labels.js";
import type { DeclaredLabel } from "../shared/model/declared.js";
import { createModel, type Model, type Pretrained } from "../shared/model/model.js";
import { murmur3Text } from "../shared/murmur.js";
import { foldLabel } from "../shared/paper.js";
import { type FeatureSettings, learnedLabels } from "../shared/settings.js";
import { type CorpusPaper, type Forms, PAPERS } from "./papers.js";

const PAPERS_PER_DELTA = 8192;
/** Not the ledger's seed, or the blend's sample would depend on the split. */
const SPLIT_SEED = 0x73706c74;
/** The rest is for the work on the papers. */
const MOST_HEAP_SHARE = 0.6;

export interface CorpusReport extends BatchReport {
  /** Papers that took the place of one with the same id and another title. */
  retitled: number;
}

export interface CorpusOptions extends Forms {
  keepUnlabelled?: boolean;
}

/** The labelled papers of the input, each id once, as a ledger would hold them after learning it. */
export async function readLabelled(
  input: Input,
  settings: FeatureSettings,
  onBatch: (report: CorpusReport) => void,
  { keepUnlabelled, ...forms }: CorpusOptions = { features: true },
): Promise<CorpusPaper[]> {
  const papers = new Map<string, CorpusPaper>();
  const labels = new Set<string>();
  const read = withTaxonomy(input.read, settings);
  for await (const batch of readAs({ ...input, read }, PAPERS, { settings, forms })) {
    const skip = (reason: string) => {
      batch.skipped[reason] = (batch.skipped[reason] ?? 0) + 1;
    };
    let retitled = 0;
    for (const record of batch.items) {
      const earlier = papers.get(record.id);
      if (record.type === "retraction") {
        skip(papers.delete(record.id) ? "retracted" : "retraction of an unknown id");
      } else if (record.labels.length === 0 && (!keepUnlabelled || earlier?.labels.length)) {
        skip("no label");
      } else {
        if (earlier) skip("repeated");
        if (earlier && earlier.title !== record.title) retitled++;
        papers.set(record.id, record);
        for (const label of learnedLabels(record.labels, settings)) labels.add(foldLabel(label));
      }
    }
    if (labels.size > MAX_LABELS) {
      throw new PapersortError(
        "limit",
        `${batch.source} has more than ${MAX_LABELS} labels; check that ${option("labelColumn")} names a column of categories.`,
      );
    }
    requireRoom(papers.size, batch.source);
    onBatch({ ...batch, retitled });
  }
  return [...papers.values()];
}

/** A full heap would end the process with no explanation. */
function requireRoom(papers: number, source: string): void {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < MOST_HEAP_SHARE * limit) return;
  throw new PapersortError(
    "limit",
    `This command holds every paper in memory, and ran out after ${papers} at ${source}; give it a sample, or more room with NODE_OPTIONS=--max-old-space-size=${Math.ceil(limit / 2 ** 29) * 1024}.`,
  );
}

export function requirePapers(papers: readonly unknown[], purpose: string): void {
  if (papers.length > 0) return;
  throw new PapersortError(
    "input",
    `There are no labelled papers to ${purpose}; give more papers, or name the labels' column with ${option("labelColumn")}.`,
  );
}

/** Splits by id, so a paper falls on the same side whatever the order or the other papers. */
export function splitById<Item extends { id: string }>(
  papers: readonly Item[],
  trainShare: number,
  seed = SPLIT_SEED,
) {
  const isTrain = ({ id }: Item) => murmur3Text(id, seed) / 2 ** 32 < trainShare;
  return { train: papers.filter(isTrain), test: papers.filter((paper) => !isTrain(paper)) };
}

/** `labels` and `from`, read, in a form that can go to a thread. */
export interface Start {
  declared?: DeclaredLabel[];
  pretrained?: Pretrained & { segments: Uint8Array[]; labels: string[] };
}

/** The model that `learn` would give for these distinct, labelled papers, built in memory. */
export function learnInMemory(
  papers: readonly PaperFeatures[],
  settings: FeatureSettings,
  start: Start = {},
  counts = countPapers(papers, settings, start),
): Model {
  const weights = fitBlend(counts, sampleOf(papers, settings), { settings, ...start });
  return createModel(counts, weights, settings);
}

/** The papers that a ledger would give the fit. */
export function sampleOf(papers: readonly PaperFeatures[], settings: FeatureSettings): Example[] {
  const examples: Example[] = papers.map(({ id, labels, features }) => ({
    key: ledgerKey(id).toString("hex"),
    labels: learnedLabels(labels, settings),
    features,
  }));
  return examples.sort((a, b) => (a.key < b.key ? -1 : 1)).slice(0, MAX_SAMPLE);
}

export function countPapers(
  papers: readonly PaperFeatures[],
  settings: FeatureSettings,
  { pretrained }: Start = {},
): Counts {
  const counts = new Counts();
  for (const segment of pretrained?.segments ?? []) counts.apply(segment);
  for (let start = 0; start < papers.length; start += PAPERS_PER_DELTA) {
    const batch = papers.slice(start, start + PAPERS_PER_DELTA);
    const changes = batch.map(
      ({ labels, features }): CountChange => ({
        labels: learnedLabels(labels, settings),
        features,
        sign: 1,
      }),
    );
    counts.apply(encodeDelta(changes));
  }
  return counts;
}
