import {
  defineCommand,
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

export const command = defineCommand({
  name: "learn",
  description: "learn, correct and retract papers",
  flags: [stateFlag(), startFlags(), settingsFlags(), readingFlags()],
  examples: [
    "papersort learn papers.jsonl.gz",
    "papersort learn titles.csv --label-column Field",
    "papersort learn law.csv --from fields",
    "papersort learn papers.jsonl --multi-label --labels scheme.tsv",
  ],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(learn);

async function learn(
  files: string[],
  flags: StateFlags & StartFlags & SettingsFlags & ReadingFlags,
) {
  const { FEATURES_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
  await prepareJobs(FEATURES_THREAD, files, flags.jobs);
  const [{ withReporter }, { Engine }, { learnInput }, notes] = await Promise.all([
    import("../reporter.js"),
    import("../../pipeline/engine/engine.js"),
    import("../../pipeline/engine/streams.js"),
    import("../start-notes.js"),
  ]);
  await withReporter(files, flags, (reporter) =>
    Engine.use(stateOptions(flags), {}, async (engine) => {
      const noteFirstLesson = notes.firstLessonNote(engine.state, flags);
      for await (const { batches, effects } of learnInput(engine, reporter.input)) {
        reporter.summary.addEffects(effects);
        for (const batch of batches) reporter.addBatch(batch);
        noteFirstLesson(reporter.summary.learned);
      }
      if (flags.labels) notes.warnOfUnknownLabels(flags, await engine.state.learnedLabels());
      reporter.showStep("Fitting the blend");
    }),
  );
}
