import {
  defineCommand,
  type ReadingFlags,
  readingFlags,
  type SettingsFlags,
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
  examples: ["papersort learn papers.jsonl.gz", "papersort learn titles.csv --label-column Field"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(learn);

async function learn(files: string[], flags: StateFlags & SettingsFlags & ReadingFlags) {
  const { FEATURES_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
  await prepareJobs(FEATURES_THREAD, files, flags.jobs);
  const [{ withReporter }, { Engine }, { learnInput }] = await Promise.all([
    import("../reporter.js"),
    import("../../pipeline/engine/engine.js"),
    import("../../pipeline/engine/streams.js"),
  ]);
  await withReporter(files, flags, (reporter) =>
    Engine.use(stateOptions(flags), {}, async (engine) => {
      for await (const { batches, effects } of learnInput(engine, reporter.input)) {
        reporter.summary.addEffects(effects);
        for (const batch of batches) reporter.addBatch(batch);
      }
      reporter.showStep("Fitting the blend");
    }),
  );
}
