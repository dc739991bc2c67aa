import {
  defineCommand,
  type ReadingFlags,
  readingFlags,
  requestedSettings,
  type SettingsFlags,
  type StateFlags,
  settingsFlags,
  stateFlag,
} from "../flags.js";

export const command = defineCommand({
  name: "learn",
  description: "learn, correct and retract papers",
  flags: [stateFlag(), settingsFlags(), readingFlags()],
  examples: ["papersort learn papers.jsonl.gz", "papersort learn titles.csv --label-column Field"],
})
  .argument("[files...]", "files or folders; default: standard input")
  .action(learn);

async function learn(files: string[], flags: StateFlags & SettingsFlags & ReadingFlags) {
  const { FEATURES_THREAD, prepareJobs } = await import("../../pipeline/reading/jobs.js");
  await prepareJobs(FEATURES_THREAD, files, flags.jobs);
  const [{ withReporter }, { withState }, { learnInput }] = await Promise.all([
    import("../reporter.js"),
    import("../../pipeline/embedded/state.js"),
    import("../../pipeline/embedded/learn.js"),
  ]);
  await withReporter(files, flags, (reporter) =>
    withState(flags.state, requestedSettings(flags), async (state) => {
      for await (const { batches, effects } of learnInput(state, reporter.input)) {
        reporter.summary.addEffects(effects);
        for (const batch of batches) reporter.addBatch(batch);
      }
      reporter.showStep("Fitting the blend");
    }),
  );
}
