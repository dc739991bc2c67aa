import { defineCommand, jsonFlag, type StateFlags, stateFlag } from "../flags.js";
import { note } from "../output/progress.js";

export const command = defineCommand({
  name: "status",
  description: "show what has been learned",
  flags: [stateFlag(), jsonFlag()],
  examples: ["papersort status --json"],
}).action(status);

async function status(flags: StateFlags & { json?: boolean }) {
  const { loadModel } = await import("../../pipeline/embedded/state.js");
  const { statusOf } = await import("../../shared/model.js");
  const { print, printJson } = await import("../output/stdout.js");
  const { readClusterReport } = await import("../../pipeline/clusters/embedded.js");
  const { clusterStatus, describeClusters } = await import("../output/clusters.js");
  const clusters = await readClusterReport(flags.state);
  const status = statusOf(await loadModel(flags.state));
  if (status.papers === 0) note(`Nothing is learned in ${flags.state} yet.`);
  if (flags.json) return printJson({ ...status, ...clusterStatus(clusters) });
  const { describeStatus } = await import("../output/status.js");
  await print(describeStatus(status, describeClusters(clusters)));
}
