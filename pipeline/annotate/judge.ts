import type { ClassifyOptions } from "../../services/classifier/options.js";
import { DEFAULT_SAMPLE } from "../../services/clusterer/settings.js";
import type { LookUp } from "../../services/trainer/look-up.js";
import type { LabelEvent } from "../../shared/events.js";
import { mapInSlices } from "../../shared/in-slices.js";
import { foldLabel, type IdentifiedPaper, otherIdOf } from "../../shared/paper.js";
import type { Labeller } from "../engine/labeller.js";
import type { Input } from "../reading/input.js";
import type { Judge, Verdict } from "./verdict.js";

export interface JudgeSetup {
  labeller: Labeller;
  classify?: ClassifyOptions;
  /** A state's ledger. */
  lookUp?: LookUp;
  /** By id. */
  topics?: ReadonlyMap<string, string>;
}

/**
 * The state's label comes first: it may be a correction of the file's, which stays in its own
 * column anyway. Then comes the file's, and only then the model's guess.
 */
export function judgeBy(setup: JudgeSetup): Judge {
  const { labeller, classify, lookUp, topics } = setup;

  function verdictOf(paper: IdentifiedPaper, learned?: string[]): Verdict {
    const own = (paper.labels ?? []).slice(0, labeller.model.settings.multiLabel ? undefined : 1);
    const differs = learned !== undefined && !areSame(learned, own);
    const labels = differs ? learned : own;
    if (labels.length === 0) return guessOf(labeller.classify(paper, classify));
    return { labels, confidence: 1, source: "given", isCorrection: differs && own.length > 0 };
  }

  return async (papers) => {
    const learned = await lookUp?.(
      papers.map((paper) => ({
        id: paper.id,
        title: paper.title ?? "",
        otherId: otherIdOf(paper),
      })),
    );
    return mapInSlices(papers, (paper, i) => ({
      ...verdictOf(paper, learned?.[i]),
      topic: topics?.get(paper.id),
    }));
  };
}

function guessOf({ label, labels, confidence, reason }: LabelEvent): Verdict {
  if (label === null) return { labels: [], source: reason ?? "no-model" };
  const set = labels?.length ? labels.map((each) => each.label) : [label];
  return { labels: set, confidence, source: "model" };
}

function areSame(a: string[], b: string[]): boolean {
  const folded = new Set(a.map(foldLabel));
  return a.length === b.length && b.every((label) => folded.has(foldLabel(label)));
}

/** By id, the name of each paper's topic, as `cluster` finds them in the input. */
export async function topicNames(input: Input): Promise<Map<string, string>> {
  const [{ ClusterJob, clusterSettings }, { readTitles }] = await Promise.all([
    import("../clusters/batch.js"),
    import("../clusters/titles.js"),
  ]);
  const names = new Map<string, string>();
  const job = new ClusterJob(clusterSettings({}), DEFAULT_SAMPLE, (titles) => {
    for (const { event, name } of titles) names.set(event.id, name);
  });
  try {
    for await (const { items } of readTitles(input)) await job.add(items);
    await job.run({ signal: input.signal });
    return names;
  } finally {
    await job.close();
  }
}
