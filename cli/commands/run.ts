import type { ClassifyOptions } from "../../services/classifier/options.js";
import { type ClustersFlags, clustersFlags } from "../cluster-flags.js";
import {
  classifyFlags,
  classifyOptions,
  defineCommand,
  type OutputFlags,
  outputFlags,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  type StateFlags,
  settingsFlags,
  stateFlag,
} from "../flags.js";

type Flags = StateFlags &
  SettingsFlags &
  ReadingFlags &
  ClassifyOptions &
  OutputFlags &
  ClustersFlags;

export const command = defineCommand({
  name: "run",
  description: "label each paper, then learn it if it has a label",
  flags: [
    stateFlag(),
    classifyFlags(),
    clustersFlags(),
    settingsFlags(),
    readingFlags(),
    outputFlags(),
  ],
  examples: ["papersort run papers.jsonl", "tail -f arrivals.jsonl | papersort run"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(run);

async function run(files: string[], flags: Flags) {
  const { withReporter } = await import("../reporter.js");
  const { answerWriter } = await import("../output/answers.js");
  const { withState } = await import("../../pipeline/embedded/state.js");
  const { runPipeline } = await import("../../pipeline/embedded/run.js");
  const { withClusters } = await import("../run-clusters.js");
  const write = await answerWriter(flags, true);
  await withReporter(files, flags, (reporter) =>
    withState(flags.state, requestedSettings(flags), (state) =>
      withClusters(reporter, flags, async (cluster) => {
        for await (const batch of runPipeline(state, reporter.input, classifyOptions(flags))) {
          await write(batch.items);
          await cluster(batch.records);
          reporter.addAnswers(batch.items);
          reporter.summary.addEffects(batch.effects);
          reporter.addBatch(batch);
        }
      }),
    ),
  );
}
