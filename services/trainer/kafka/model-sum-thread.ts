import { serveTasks } from "../../../shared/worker-pool.js";
import { ModelSum, type SumSetup, type SumTask } from "./model-sum.js";

serveTasks((setup: SumSetup) => {
  const sum = new ModelSum(setup);
  return (task: SumTask) => sum.handle(task);
});
