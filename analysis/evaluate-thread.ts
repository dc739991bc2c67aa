import { serveTasks } from "../shared/worker-pool.js";
import { type EvaluateOptions, evaluate } from "./evaluate.js";
import type { CorpusPaper } from "./papers.js";

export interface EvaluateTask {
  train: CorpusPaper[];
  test: CorpusPaper[];
  options: EvaluateOptions;
}

serveTasks(() => (task: EvaluateTask) => evaluate(task.train, task.test, task.options));
