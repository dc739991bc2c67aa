import type { FeatureSettings } from "../../../shared/settings.js";
import { serveTasks } from "../../../shared/worker-pool.js";
import { ModelSum, type SumTask } from "./model-sum.js";

serveTasks((settings: FeatureSettings) => {
  const sum = new ModelSum(settings);
  return (task: SumTask) => sum.handle(task);
});
