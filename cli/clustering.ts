import { type ClusterEvaluation, ClusterJudge } from "../analysis/cluster-evaluation.js";
import { ClusterJob, type Overview } from "../pipeline/clusters/batch.js";
import { readTitles } from "../pipeline/clusters/titles.js";
import { type ClusterSettings, DEFAULT_SAMPLE } from "../services/clusterer/settings.js";
import type { ClusterFlags } from "./commands/cluster.js";
import { clusterWriter, describeOverview, printTopics } from "./output/clusters.js";
import { note } from "./output/progress.js";
import { print, printJson } from "./output/stdout.js";
import { counted } from "./output/text.js";
import { chosenFormat } from "./output/writer.js";
import type { Reporter } from "./reporter.js";
import { interruptionCode, stopSignal } from "./stop.js";

/** The `cluster` command: read everything, cluster it, print. */
export async function clusterInput(
  reporter: Reporter,
  settings: ClusterSettings,
  flags: ClusterFlags,
): Promise<void> {
  const { preset } = settings;
  const format = chosenFormat(flags);
  const judge = flags.evaluate ? new ClusterJudge() : undefined;
  const write = judge || format === "table" ? undefined : await clusterWriter(flags, preset);
  const job = new ClusterJob(settings, flags.clusterSample ?? DEFAULT_SAMPLE, (titles) => {
    for (const { event } of titles) judge?.addEvent(event);
    return write?.(titles);
  });
  const { summary } = reporter;
  let overview: Overview | undefined;
  try {
    for await (const batch of readTitles(reporter.input)) {
      await job.add(batch.items);
      judge?.addRecords(batch.items);
      for (const { type } of batch.items) summary.retracted += Number(type === "retraction");
      reporter.addBatch(batch);
    }
    if (!stopSignal().aborted) judge?.requireLabels();
    overview = await reporter.showClustering((watch) => job.run(watch));
  } finally {
    await job.close();
  }
  const { repeated, retitled } = job.met;
  if (repeated + retitled > 0) summary.skip("followed by the same id", repeated + retitled);
  summary.retitled = retitled;
  if (!overview || stopSignal().aborted) {
    process.exitCode = interruptionCode();
    return;
  }

  if (format === "table") await printTopics(overview, flags.top, preset);
  if (judge) await printEvaluation(judge.result(), format);
  if (flags.quiet) return;
  const hint = format === "table" ? "; --format csv or --json lists every paper" : "";
  note(`Found ${describeOverview(overview, preset)}${hint}.`);
}

function printEvaluation(evaluation: ClusterEvaluation, format: string): Promise<void> {
  if (format === "jsonl") return printJson(evaluation);
  if (format === "csv") return print(`${Object.keys(evaluation)}\n${Object.values(evaluation)}\n`);
  const { papers, labels, ami, ari, nmi } = evaluation;
  const scores = `AMI ${ami.toFixed(3)}, ARI ${ari.toFixed(3)}, NMI ${nmi.toFixed(3)}`;
  return print(`\nAgainst ${counted(labels, "label")} of ${counted(papers, "paper")}: ${scores}\n`);
}
