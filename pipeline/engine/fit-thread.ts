import { fitBlend } from "../../services/trainer/fit/fit-blend.js";
import type { Example } from "../../shared/features.js";
import { Counts } from "../../shared/model/counts/counts.js";
import { serveTasks } from "../../shared/worker-pool.js";
import type { FitTask } from "./fitter.js";

const sample: Example[] = [];

serveTasks(() => (task: FitTask) => {
  if ("counts" in task) return fitBlend(new Counts(task.counts), sample.splice(0), task.setup);
  sample.push(...task.examples);
  return undefined;
});
