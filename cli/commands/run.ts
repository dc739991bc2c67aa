import type { Answer } from "../../pipeline/reading/batch.js";
import type { ClassifyOptions } from "../../services/classifier/options.js";
import { type ClustersFlags, clustersFlags, topicOptions } from "../cluster-flags.js";
import {
  classifyFlags,
  classifyOptions,
  defineCommand,
  type OutputFlags,
  outputFlags,
  type ReadingFlags,
  readingFlags,
  type SettingsFlags,
  type StartFlags,
  type StateFlags,
  settingsFlags,
  startFlags,
  stateFlag,
  stateOptions,
} from "../flags.js";
import type { Writer } from "../output/writer.js";

type Flags = StateFlags &
  StartFlags &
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
    startFlags(),
    settingsFlags(),
    readingFlags(),
    outputFlags(),
  ],
  examples: ["papersort run papers.jsonl", "tail -f arrivals.jsonl | papersort run"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(run);

async function run(files: string[], flags: Flags) {
  const { FEATURES_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
  await prepareJobs(FEATURES_THREAD, files, flags.jobs);
  const [{ withReporter }, { answerWriter }, { Engine }, { Labeller }, { processInput }] =
    await Promise.all([
      import("../reporter.js"),
      import("../output/answers.js"),
      import("../../pipeline/engine/engine.js"),
      import("../../pipeline/engine/labeller.js"),
      import("../../pipeline/engine/streams.js"),
    ]);
  const { firstLessonNote, warnOfUnknownLabels } = await import("../start-notes.js");
  const labeller = new Labeller(undefined, classifyOptions(flags));
  const topics = topicOptions(flags, "live");
  await withReporter(files, flags, async (reporter) => {
    if (flags.clusters) await reporter.refuseToOverwrite(flags.clusters, "--clusters");
    await Engine.use(stateOptions(flags), { labeller, topics }, async (engine) => {
      const noteFirstLesson = firstLessonNote(engine.state, flags);
      let write: Writer<Answer> | undefined;
      for await (const batch of processInput(engine, reporter.input)) {
        // A new state has its first labels only now, and they decide the columns.
        write ??= await answerWriter(flags, { model: labeller.model, withAccuracy: true });
        await write(batch.items);
        reporter.addAnswers(batch.items);
        reporter.summary.addEffects(batch.effects);
        reporter.addBatch(batch);
        noteFirstLesson(reporter.summary.learned);
      }
      if (flags.labels) warnOfUnknownLabels(flags, await engine.state.learnedLabels());
      if (!topics) return;
      const clusterer = await engine.topics.open();
      await reporter.showClustering((watch) => clusterer.finish(watch));
    });
  });
}
